/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The requests that the server makes of a client about calls. */

#include "client/calls/calls-private.h"

#include "client/calls/policy.h"

static void
refuse_interval (TcSipMessage *invite, gpointer data)
{
  tc_sip_session_refuse_interval (invite);
}

/* The call may have ended while its INVITE was being journalled, and that is then refused. */
static TcClientCall *
find_invited (TcCalls *self, TcSipMessage *invite)
{
  for (guint i = 0; i < self->calls->len; i++)
    {
      TcClientCall *call = self->calls->pdata[i];

      if (g_str_equal (tc_sip_session_get_call_id (call->session),
                       tc_sip_message_get_call_id (invite)))
        return call;
    }

  tc_sip_message_reply (invite, 481, NULL);
  return NULL;
}

static void
accept_invite (TcSipMessage *invite, gpointer data)
{
  TcClientCall *call = find_invited (data, invite);

  if (call != NULL)
    tc_client_call_answer (call, invite);
}

static void
ring (TcSipMessage *invite, gpointer data)
{
  TcClientCall *call = find_invited (data, invite);

  if (call != NULL)
    tc_client_call_ring (call, invite);
}

static gboolean
has_resource_priority (TcSipMessage *invite, const char *wanted)
{
  for (const char *const *header = tc_sip_message_get_headers (invite, "Resource-Priority");
       *header != NULL; header++)
    {
      g_auto (GStrv) values = g_strsplit (*header, ",", -1);

      for (guint i = 0; values[i] != NULL; i++)
        if (g_ascii_strcasecmp (g_strstrip (values[i]), wanted) == 0)
          return TRUE;
    }

  return FALSE;
}

/* A value that ordinary calls have too says nothing. */
static McpttPriority
read_priority (const TcAccount *account, TcSipMessage *invite)
{
  const char *normal = tc_account_get_resource_priority (account, MCPTT_PRIORITY_NORMAL);

  for (McpttPriority priority = MCPTT_PRIORITY_EMERGENCY; priority > MCPTT_PRIORITY_NORMAL;
       priority--)
    {
      const char *value = tc_account_get_resource_priority (account, priority);

      if (g_ascii_strcasecmp (value, normal) != 0 && has_resource_priority (invite, value))
        return priority;
    }

  return MCPTT_PRIORITY_NORMAL;
}

/* @call is NULL for an INVITE that is in none of ours. */
static McpttNotice *
read_invite (TcCalls *self, TcSipMessage *invite, const TcClientCall *call)
{
  const TcAccount *account = tc_connection_get_account (self->connection);
  const char *type = tc_sip_message_get_content_type (invite);
  GBytes *body = tc_sip_message_get_body (invite);
  McpttNotice *notice = call != NULL && call->is_private
                            ? mcptt_notice_read_private (type, body, account->mcptt_id)
                            : mcptt_notice_read_invite (type, body, account->mcptt_id,
                                                        call != NULL ? call->party : NULL);

  mcptt_notice_take_priority (notice, read_priority (account, invite), account->mcptt_id);
  return notice;
}

/* Whether there is anything in it for the board. An ordinary call is no news, and a session refresh
 * has SDP alone. */
static gboolean
is_news (const McpttNotice *notice)
{
  if (notice->kind == MCPTT_NOTICE_MALFORMED || notice->alert != MCPTT_ALERT_NEWS_NONE)
    return TRUE;

  return notice->kind == MCPTT_NOTICE_EMERGENCY && notice->group != NULL
         && (notice->emergency != MCPTT_FLAG_ABSENT || notice->imminent_peril != MCPTT_FLAG_ABSENT
             || notice->problem != NULL);
}

/* Takes @answer. */
static void
pass_on (TcCalls *self, McpttNotice *notice, TcPendingResponse *answer)
{
  if (is_news (notice))
    self->handlers->notice (notice, answer, self->data);
  else
    tc_pending_response_send (answer);
}

static void
take_call (TcCalls *self, TcSipMessage *invite, McpttNotice *notice, const TcCallDecision *decision)
{
  g_autoptr (GBytes) offer = tc_sip_session_find_offer (invite);
  TcClientCall *call = tc_calls_add (self, decision->party, decision->is_private,
                                     decision->response != TC_RESPONSE_FOLLOW,
                                     tc_connection_accept_dialog (self->connection, invite));

  if (decision->response == TC_RESPONSE_RING)
    {
      pass_on (self, notice, tc_pending_response_new_full (invite, 180, ring, self));
      return;
    }

  /* The 200 waits for the journal, but what it will say is settled now. */
  g_bytes_unref (mcptt_sdp_describe (call->sdp, offer));
  pass_on (self, notice, tc_pending_response_new_full (invite, 200, accept_invite, self));
  tc_client_call_mark_joined (call);
}

/* How to refuse the call, or NULL to take it. Sets *@out_problem if its media is the cause. */
static TcPendingResponse *
find_refusal (TcCalls *self, TcSipMessage *invite, const TcCallDecision *decision,
              const char **out_problem)
{
  g_autoptr (GBytes) offer = tc_sip_session_find_offer (invite);
  McpttMedia media = { .speech = MCPTT_SPEECH_ABSENT };

  if (decision->response == TC_RESPONSE_DECLINE
      || (offer != NULL && !mcptt_media_parse (&media, offer)))
    return tc_pending_response_new_full (invite, 480, tc_calls_decline, NULL);

  if (decision->response != TC_RESPONSE_FOLLOW && media.speech == MCPTT_SPEECH_NO_CODEC)
    {
      *out_problem = mcptt_speech_explain (media.speech);
      return tc_pending_response_new (invite, 488);
    }

  /* Ordinary calls leave half of the room for emergencies. */
  if (!decision->is_urgent && self->calls->len >= TC_MAX_CALLS_WITH_AUDIO / 2)
    return tc_pending_response_new (invite, 486);
  if (!tc_sip_session_interval_is_acceptable (invite))
    return tc_pending_response_new_full (invite, 422, refuse_interval, NULL);

  return NULL;
}

/* 10.1.1.2.1.2 and 11.1.1.2.1.2. The indicators count even if the call is declined. */
static void
on_invite (TcCalls *self, TcSipMessage *invite)
{
  g_autoptr (McpttNotice) notice = read_invite (self, invite, NULL);
  TcCallDecision decision = tc_call_policy_decide (
      tc_connection_get_account (self->connection), notice,
      mcptt_answer_mode_parse (tc_sip_message_get_header (invite, "Answer-Mode"),
                               tc_sip_message_get_header (invite, "Priv-Answer-Mode")));
  TcCallNews news = { .state = TC_CALL_DECLINED };
  TcPendingResponse *refusal = notice->kind == MCPTT_NOTICE_MALFORMED
                                   ? tc_pending_response_new (invite, 400)
                                   : find_refusal (self, invite, &decision, &news.problem);
  gboolean is_told;

  if (refusal == NULL)
    {
      take_call (self, invite, notice, &decision);
      return;
    }

  is_told =
      news.problem != NULL
      || (tc_pending_response_get_status (refusal) == 480
          && (notice->emergency == MCPTT_FLAG_TRUE || notice->imminent_peril == MCPTT_FLAG_TRUE));
  if (decision.response == TC_RESPONSE_DECLINE)
    tc_calls_note_passed_up (self, decision.party);
  pass_on (self, notice, refusal);
  if (is_told)
    tc_calls_tell (self, decision.party, decision.is_private, news);
}

/* 10.1.1.2.1.6 */
static void
on_reinvite (TcClientCall *call, TcSipMessage *invite)
{
  g_autoptr (McpttNotice) notice = read_invite (call->calls, invite, call);
  g_autofree char *group = g_strdup (notice->group);

  /* What the notice brings about may end the call, whose name it has borrowed. */
  notice->group = group;
  if (notice->kind == MCPTT_NOTICE_MALFORMED)
    pass_on (call->calls, notice, tc_pending_response_new (invite, 400));
  else if (call->ringing != NULL) /* RFC 3261 14.2 */
    pass_on (call->calls, notice, tc_pending_response_new (invite, 500));
  else
    pass_on (call->calls, notice,
             tc_pending_response_new_full (invite, 200, accept_invite, call->calls));
}

static void
on_info (TcClientCall *call, TcSipMessage *request)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttInfo) info = mcptt_info_from_body (tc_sip_message_get_content_type (request),
                                                     tc_sip_message_get_body (request), &error);

  tc_sip_message_reply (request, error != NULL ? 400 : 200, NULL);
  if (info != NULL && !call->is_private)
    call->calls->handlers->info (call->party, info, request, call->calls->data);
}

/* RFC 3261 8.2.2.3. Returns whether it has. */
static gboolean
refuse_extensions (TcCalls *self, TcSipMessage *request, const TcClientCall *call)
{
  TcSipMethod method = tc_sip_message_get_method (request);
  g_autoptr (McpttNotice) notice = NULL;

  if (method == TC_SIP_ACK || !tc_sip_message_refuse_extensions (request))
    return FALSE;

  if (method == TC_SIP_INVITE)
    notice = read_invite (self, request, call);
  if (notice != NULL && mcptt_notice_rings (notice))
    pass_on (self, notice, tc_pending_response_new (request, 420));
  return TRUE;
}

void
tc_calls_handle (TcCalls *self, TcSipMessage *request)
{
  TcSipSession *session = tc_sip_session_find (request);
  gboolean is_invite = tc_sip_message_get_method (request) == TC_SIP_INVITE;

  if (refuse_extensions (self, request,
                         session != NULL ? tc_sip_session_get_owner (session) : NULL))
    return;

  if (session == NULL && is_invite && !tc_sip_message_claims_dialog (request))
    on_invite (self, request);
  else if (session == NULL && is_invite)
    {
      /* A call from before a restart. It may still bring an alert. */
      g_autoptr (McpttNotice) notice = read_invite (self, request, NULL);

      pass_on (self, notice, tc_pending_response_new (request, 481));
    }
  else if (session == NULL)
    tc_sip_message_reply (request, 481, NULL);
  else if (tc_sip_session_handle (session, request))
    return;
  else if (is_invite)
    on_reinvite (tc_sip_session_get_owner (session), request);
  else
    on_info (tc_sip_session_get_owner (session), request);
}
