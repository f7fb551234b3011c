/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/calls/calls.h"

#include <glib/gi18n.h>

#include "mcptt/body.h"
#include "mcptt/refusal.h"
#include "mcptt/sdp.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "sip/session.h"

const char *const tc_call_state_names[] = { "left", "joined", "declined", "ringing", NULL };

typedef struct
{
  TcCalls *calls;
  char *group;
  TcSipSession *session;
  McpttSdp *sdp;
  gboolean joined;
  GQueue message_ids; /* of our INVITEs that have yet to be answered */
} Call;

struct _TcCalls
{
  TcConnection *connection;
  const TcListener *listener;
  const TcCallsHandlers *handlers;
  gpointer data;
  GPtrArray *calls;
};

static void
call_free (gpointer data)
{
  Call *call = data;

  tc_sip_session_free (call->session);
  mcptt_sdp_free (call->sdp);
  g_queue_clear (&call->message_ids);
  g_free (call->group);
  g_free (call);
}

/* Finds the group's newest call, should the server have invited us twice. */
static Call *
find_call (TcCalls *self, const char *group)
{
  for (guint i = self->calls->len; i-- > 0;)
    if (mcptt_uri_equal (((Call *) self->calls->pdata[i])->group, group))
      return self->calls->pdata[i];

  return NULL;
}

static void
drop_call (Call *call)
{
  TcCalls *self = call->calls;
  guint index = 0;

  g_ptr_array_find (self->calls, call, &index);
  g_ptr_array_steal_index (self->calls, index);

  if (call->joined && !tc_calls_is_joined (self, call->group))
    self->listener->call (&(TcCallNews){ .group = call->group, .state = TC_CALL_LEFT },
                          self->listener->data);
  while (call->message_ids.length > 0)
    self->handlers->result (
        GPOINTER_TO_UINT (g_queue_pop_head (&call->message_ids)),
        &(TcSipResult){ .failure = _ ("The call ended before the server answered.") }, self->data);

  call_free (call);
}

static void
on_session_ended (gpointer call)
{
  drop_call (call);
}

static GBytes *
describe_media (GBytes *offer, gpointer call)
{
  return mcptt_sdp_describe (((Call *) call)->sdp, offer);
}

static const TcSipSessionHandlers session_handlers = { .describe = describe_media,
                                                       .ended = on_session_ended };

/* Takes @dialog. */
static Call *
add_call (TcCalls *self, const char *group, TcSipDialog *dialog)
{
  g_autofree char *uri = tc_connection_get_contact (self->connection);
  g_autofree char *contact = g_strdup_printf ("<%s>%s", uri, MCPTT_FEATURE_TAGS);
  TcSipAddress local = tc_sip_dialog_get_local_address (dialog);
  Call *call = g_new (Call, 1);

  *call = (Call){ self, g_strdup (group) };
  call->sdp = mcptt_sdp_new (local.host);
  call->session = tc_sip_session_new (dialog, tc_connection_get_account (self->connection)->psi,
                                      contact, &session_handlers, call);
  g_ptr_array_add (self->calls, call);
  return call;
}

static void
mark_joined (Call *call)
{
  if (call->joined || !tc_sip_session_is_established (call->session))
    return;

  call->joined = TRUE;
  call->calls->listener->call (&(TcCallNews){ .group = call->group, .state = TC_CALL_JOINED },
                               call->calls->listener->data);
}

static void
decline (TcSipMessage *invite, gpointer data)
{
  g_autofree char *warning = mcptt_warning_write (MCPTT_WARNING_CALL_DECLINED);
  g_auto (TcSipContent) content = { NULL };

  tc_sip_content_add_header (&content, "Warning", "%s", warning);
  tc_sip_message_reply (invite, 480, &content);
}

static void
refuse_interval (TcSipMessage *invite, gpointer data)
{
  tc_sip_session_refuse_interval (invite);
}

/* The call may have ended while its INVITE was being journalled. */
static void
accept_invite (TcSipMessage *invite, gpointer data)
{
  TcCalls *self = data;
  g_auto (TcSipContent) headers = { NULL };

  tc_sip_content_add_header (&headers, "Recv-Info", "%s", MCPTT_INFO_PACKAGE);
  for (guint i = 0; i < self->calls->len; i++)
    {
      Call *call = self->calls->pdata[i];

      if (g_str_equal (tc_sip_session_get_call_id (call->session),
                       tc_sip_message_get_call_id (invite)))
        {
          tc_sip_session_answer (call->session, invite, &headers);
          return;
        }
    }

  tc_sip_message_reply (invite, 481, NULL);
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

static McpttNotice *
read_invite (TcCalls *self, TcSipMessage *invite, const char *call_group)
{
  const TcAccount *account = tc_connection_get_account (self->connection);
  McpttNotice *notice =
      mcptt_notice_read_invite (tc_sip_message_get_content_type (invite),
                                tc_sip_message_get_body (invite), account->mcptt_id, call_group);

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

/* 10.1.1.2.1.2. The indicators count even if the call is declined. */
static void
on_invite (TcCalls *self, TcSipMessage *invite)
{
  g_autoptr (McpttNotice) notice = read_invite (self, invite, NULL);
  g_autoptr (GBytes) offer = tc_sip_session_find_offer (invite);
  gboolean is_on_group =
      notice->emergency == MCPTT_FLAG_TRUE || notice->imminent_peril == MCPTT_FLAG_TRUE;
  gboolean follows = is_on_group && tc_connection_get_account (self->connection)->follows_calls
                     && mcptt_sdp_can_answer (offer);

  if (notice->kind == MCPTT_NOTICE_MALFORMED)
    pass_on (self, notice, tc_pending_response_new (invite, 400));
  else if (follows && !tc_sip_session_interval_is_acceptable (invite))
    pass_on (self, notice, tc_pending_response_new_full (invite, 422, refuse_interval, NULL));
  else if (follows)
    {
      Call *call =
          add_call (self, notice->group, tc_connection_accept_dialog (self->connection, invite));

      pass_on (self, notice, tc_pending_response_new_full (invite, 200, accept_invite, self));
      call->joined = TRUE;
      self->listener->call (&(TcCallNews){ .group = call->group, .state = TC_CALL_JOINED },
                            self->listener->data);
    }
  else
    {
      pass_on (self, notice, tc_pending_response_new_full (invite, 480, decline, NULL));
      if (is_on_group)
        self->listener->call (&(TcCallNews){ .group = notice->group, .state = TC_CALL_DECLINED },
                              self->listener->data);
    }
}

/* 10.1.1.2.1.6 */
static void
on_reinvite (Call *call, TcSipMessage *invite)
{
  g_autofree char *group = g_strdup (call->group);
  g_autoptr (McpttNotice) notice = read_invite (call->calls, invite, group);

  if (notice->kind == MCPTT_NOTICE_MALFORMED)
    pass_on (call->calls, notice, tc_pending_response_new (invite, 400));
  else
    pass_on (call->calls, notice,
             tc_pending_response_new_full (invite, 200, accept_invite, call->calls));
}

static void
on_info (Call *call, TcSipMessage *request)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (McpttInfo) info = mcptt_info_from_body (tc_sip_message_get_content_type (request),
                                                     tc_sip_message_get_body (request), &error);

  tc_sip_message_reply (request, error != NULL ? 400 : 200, NULL);
  if (info != NULL)
    call->calls->handlers->info (call->group, info, request, call->calls->data);
}

/* RFC 3261 8.2.2.3. Returns whether it has. */
static gboolean
refuse_extensions (TcCalls *self, TcSipMessage *request, const Call *call)
{
  TcSipMethod method = tc_sip_message_get_method (request);
  g_autoptr (McpttNotice) notice = NULL;

  if (method == TC_SIP_ACK || !tc_sip_message_refuse_extensions (request))
    return FALSE;

  if (method == TC_SIP_INVITE)
    notice = read_invite (self, request, call != NULL ? call->group : NULL);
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

static void
on_invite_result (TcSipSession *session, const TcSipResult *result, gpointer data)
{
  Call *call = data;

  mark_joined (call);
  call->calls->handlers->result (GPOINTER_TO_UINT (g_queue_pop_head (&call->message_ids)), result,
                                 call->calls->data);
}

/* 10.1.1.2.1.1, and 10.1.1.2.1.3 to 10.1.1.2.1.5 */
void
tc_calls_invite (TcCalls *self, const McpttInfo *given, GBytes *location, guint message_id)
{
  const TcAccount *account = tc_connection_get_account (self->connection);
  McpttPriority priority = mcptt_priority_of (given->emergency == MCPTT_FLAG_TRUE,
                                              given->imminent_peril == MCPTT_FLAG_TRUE);
  Call *call = find_call (self, given->request_uri);
  g_auto (TcSipContent) headers = { NULL };
  g_autoptr (GBytes) xml = NULL;
  McpttInfo info = *given;

  info.session_type = MCPTT_SESSION_PREARRANGED;
  if (info.emergency == MCPTT_FLAG_TRUE && info.alert == MCPTT_FLAG_ABSENT)
    info.alert = MCPTT_FLAG_FALSE;
  xml = mcptt_info_write (&info, account->dialect);

  tc_connection_compose (self->connection, &headers, TC_SIP_INVITE, NULL, NULL, NULL);
  tc_sip_content_add_header (&headers, "Recv-Info", "%s", MCPTT_INFO_PACKAGE);
  if (info.emergency != MCPTT_FLAG_ABSENT || info.imminent_peril != MCPTT_FLAG_ABSENT)
    tc_sip_content_add_header (&headers, "Resource-Priority", "%s",
                               tc_account_get_resource_priority (account, priority));

  if (call == NULL)
    call = add_call (self, info.request_uri,
                     tc_connection_new_dialog (self->connection, account->psi));
  g_queue_push_tail (&call->message_ids, GUINT_TO_POINTER (message_id));
  tc_sip_session_invite (call->session, &(TcSipInvitation){ &headers,
                                                            { { MCPTT_TYPE_INFO, xml },
                                                              { MCPTT_TYPE_LOCATION, location } },
                                                            on_invite_result,
                                                            call });
}

gboolean
tc_calls_is_joined (TcCalls *self, const char *group)
{
  const Call *call = find_call (self, group);

  return call != NULL && call->joined && tc_sip_session_is_established (call->session);
}

gboolean
tc_calls_leave (TcCalls *self, const char *group)
{
  gboolean any = FALSE;

  for (Call *call; (call = find_call (self, group)) != NULL; any = TRUE)
    drop_call (call);

  return any;
}

void
tc_calls_leave_joined (TcCalls *self)
{
  for (guint i = self->calls->len; i-- > 0;)
    if (i < self->calls->len
        && tc_sip_session_is_established (((Call *) self->calls->pdata[i])->session))
      drop_call (self->calls->pdata[i]);
}

void
tc_calls_leave_all (TcCalls *self)
{
  for (guint i = self->calls->len; i-- > 0;)
    if (i < self->calls->len)
      drop_call (self->calls->pdata[i]);
}

TcCalls *
tc_calls_new (TcConnection *connection, const TcListener *listener, const TcCallsHandlers *handlers,
              gpointer data)
{
  TcCalls *self = g_new (TcCalls, 1);

  *self =
      (TcCalls){ connection, listener, handlers, data, g_ptr_array_new_with_free_func (call_free) };
  return self;
}

void
tc_calls_free (TcCalls *self)
{
  g_ptr_array_unref (self->calls);
  g_free (self);
}
