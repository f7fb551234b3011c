/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/private-calls.h"

#include <glib/gi18n.h>

#include "mcptt/body.h"
#include "mcptt/locate.h"
#include "mcptt/private-call.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "server/notification.h"
#include "server/reply.h"

#define MAX_CALLS_A_CALLER 8
#define RING_TIME_S 60
#define LONGEST_CALL_S 3600

typedef struct
{
  TcPrivateCalls *calls;
  TcLegContext context;
  TcLeg *caller;
  GPtrArray *callees; /* each device's leg, and after the answer only that one */
  TcReply refusal;    /* what the caller gets if none answers */
  guint timer;
} Call;

struct _TcPrivateCalls
{
  TcRegistry *registry;
  TcRelay *relay;
  GPtrArray *calls;
};

static void
call_free (gpointer data)
{
  Call *call = data;

  if (call->caller->invite != NULL)
    tc_reply_full (call->caller->invite, &call->refusal);

  g_clear_handle_id (&call->timer, g_source_remove);
  tc_leg_free (call->caller);
  g_ptr_array_unref (call->callees);
  g_clear_pointer (&call->context.media, tc_relayed_call_close);
  g_free (call);
}

static void
on_leg_ended (TcLeg *leg)
{
  Call *call = leg->context->call;

  if (leg == call->caller || call->callees->len == 1)
    g_ptr_array_remove (call->calls->calls, call);
  else
    g_ptr_array_remove (call->callees, leg);
}

static gboolean
on_time_up (gpointer data)
{
  Call *call = data;

  call->timer = 0;
  on_leg_ended (call->caller);
  return G_SOURCE_REMOVE;
}

static void
limit_time (Call *call, guint seconds)
{
  g_clear_handle_id (&call->timer, g_source_remove);
  call->timer = g_timeout_add_seconds (seconds, on_time_up, call);
}

static void
on_callee_result (TcSipSession *session, const TcSipResult *result, gpointer data)
{
  Call *call = data;

  if (tc_sip_result_is_success (result))
    {
      for (guint i = call->callees->len; i-- > 0;)
        if (call->callees->pdata[i] != tc_leg_from_session (session))
          g_ptr_array_remove_index (call->callees, i);

      limit_time (call, LONGEST_CALL_S);
      tc_leg_answer (call->caller, NULL);
    }
  else if (result->status == 486 || result->status == 488)
    call->refusal = (TcReply){ .status = result->status };
  else if (result->status == 480 || result->status == 603)
    call->refusal = (TcReply){ .status = 480, .warning = MCPTT_WARNING_CALL_DECLINED };
}

/* Only the indicators pass, and only as the sender's own. So nobody can end another's alert. */
static McpttInfo
select_indicators (const TcControlRequest *request)
{
  const McpttProfile *profile = request->sender->subscriber->profile;
  const McpttInfo *asked = &request->info;
  McpttInfo info = { .calling_user = request->sender->id };
  gboolean may_cancel = (profile->rights & MCPTT_RIGHT_CANCEL_ALERT) != 0;

  if (mcptt_flag_is_known (asked->emergency))
    info.emergency = asked->emergency;

  if (asked->alert == MCPTT_FLAG_TRUE && (profile->rights & MCPTT_RIGHT_RAISE_ALERT) != 0)
    {
      info.alert = MCPTT_FLAG_TRUE;
      info.org = profile->org;
    }
  else if (asked->emergency == MCPTT_FLAG_TRUE
           || (asked->alert == MCPTT_FLAG_FALSE && asked->originated_by == NULL && may_cancel))
    info.alert = MCPTT_FLAG_FALSE;

  return info;
}

/* Adds to @headers. */
static void
pass_on (Call *call, TcLeg *to, const TcControlRequest *request, TcSipContent *headers,
         TcSipSessionResultFunc on_result)
{
  const TcServerConfig *config = tc_registry_get_config (call->calls->registry);
  TcNotification notification = { .info = select_indicators (request) };
  const char *priority =
      config->priorities
          .values[mcptt_priority_of (request->info.emergency == MCPTT_FLAG_TRUE, FALSE)];
  GBytes *location = notification.info.alert == MCPTT_FLAG_TRUE ? request->details.location : NULL;
  g_autoptr (GBytes) info = NULL;

  notification.info.session_type = MCPTT_SESSION_PRIVATE;
  info = tc_notification_write_parts (&notification, config->psi, to->user, headers);
  if (*priority != '\0')
    tc_sip_content_add_header (headers, "Resource-Priority", "%s", priority);

  tc_sip_session_invite (
      to->session,
      &(TcSipInvitation){ .headers = headers,
                          .parts = { { MCPTT_TYPE_INFO, info }, { MCPTT_TYPE_LOCATION, location } },
                          .on_result = on_result,
                          .data = call });
}

static void
follow_emergency (Call *call, TcLeg *leg, McpttFlag emergency)
{
  McpttPriority danger = mcptt_priority_of (emergency == MCPTT_FLAG_TRUE, FALSE);

  if (!mcptt_flag_is_known (emergency))
    return;

  tc_leg_set_danger (leg, danger);
  if (call->context.media != NULL)
    tc_relayed_call_set_priority (call->context.media, danger);
}

/* 6.2.8.3. The refusal says what still holds. */
static gboolean
refuse_emergency (const TcControlRequest *request, gboolean is_reinvite)
{
  McpttPrivateRights rights = request->sender->subscriber->profile->private_rights;
  McpttFlag asked = request->info.emergency;

  if (asked == MCPTT_FLAG_TRUE ? (rights & MCPTT_PRIVATE_START_EMERGENCY) != 0
                               : asked != MCPTT_FLAG_FALSE || !is_reinvite
                                     || (rights & MCPTT_PRIVATE_END_EMERGENCY) != 0)
    return FALSE;

  tc_reply_full (request->message,
                 &(TcReply){ .status = 403,
                             .info = &(McpttInfo){ .emergency = mcptt_flag_from_boolean (
                                                       asked == MCPTT_FLAG_FALSE) } });
  return TRUE;
}

static McpttAnswerMode
get_answer_mode (TcSipMessage *invite)
{
  return mcptt_answer_mode_parse (tc_sip_message_get_header (invite, "Answer-Mode"),
                                  tc_sip_message_get_header (invite, "Priv-Answer-Mode"));
}

static guint
count_calls (TcPrivateCalls *self, const TcUser *caller)
{
  guint count = 0;

  for (guint i = 0; i < self->calls->len; i++)
    count += g_str_equal (((Call *) self->calls->pdata[i])->caller->user, caller->id);

  return count;
}

/* If there is nobody to call, @request has been refused. */
static TcUser *
find_callee (TcPrivateCalls *self, const TcControlRequest *request)
{
  TcSipMessage *invite = request->message;
  g_autoptr (GBytes) list = tc_sip_message_find_part (invite, MCPTT_TYPE_TARGETS);
  g_autoptr (GPtrArray) targets = mcptt_locate_read_targets (list);
  const char *id = targets->len == 1 ? targets->pdata[0] : NULL;
  const TcSubscriber *subscriber =
      mcptt_uri_lookup (tc_registry_get_site (self->registry)->subscribers, id);
  TcUser *callee = subscriber != NULL ? tc_registry_find (self->registry, id) : NULL;
  McpttWarning warning = id == NULL
                             ? MCPTT_WARNING_NO_CALLEE
                             : mcptt_private_call_check (request->sender->subscriber->profile, id,
                                                         get_answer_mode (invite));

  if (warning != MCPTT_WARNING_NONE)
    tc_reply (invite, 403, warning);
  else if (subscriber == NULL || subscriber->partner != NULL || callee == request->sender)
    tc_reply_fault (invite, 404, _ ("The callee is no other user of this system."));
  else if ((subscriber->profile->private_rights & MCPTT_PRIVATE_BE_CALLED) == 0)
    tc_reply (invite, 403, MCPTT_WARNING_CALLEE_NOT_CALLABLE);
  else if (callee == NULL || callee->devices->len == 0)
    tc_reply_fault (invite, 480, _ ("The callee is not signed on."));
  else if (count_calls (self, request->sender) >= MAX_CALLS_A_CALLER)
    tc_reply_fault (invite, 486, _ ("The caller has 8 private calls, which is the limit."));
  else
    return callee;

  return NULL;
}

void
tc_private_calls_start (TcPrivateCalls *self, const TcControlRequest *request)
{
  TcUser *callee = find_callee (self, request);
  const char *header = NULL;
  const char *mode = mcptt_answer_mode_write (get_answer_mode (request->message), &header);
  Call *call;

  if (callee == NULL || refuse_emergency (request, FALSE))
    return;

  call = g_new (Call, 1);
  *call = (Call){
    .calls = self,
    .context = { .registry = self->registry,
                 .media = tc_relay_open (self->relay, request->sender->id),
                 .ended = on_leg_ended,
                 .call = call },
    .callees = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_leg_free),
    .refusal = { .status = 480, .problem = _ ("The callee did not answer.") },
  };
  g_ptr_array_add (self->calls, call);

  call->caller = tc_leg_new_incoming (&call->context, request->sender, request->device,
                                      request->message, &request->route);
  tc_leg_accept (call->caller, request->message, FALSE);
  tc_sip_session_ring (call->caller->session, request->message);
  follow_emergency (call, call->caller, request->info.emergency);
  limit_time (call, RING_TIME_S);

  for (guint i = 0; i < callee->devices->len; i++)
    {
      TcLeg *leg = tc_leg_new_outgoing (&call->context, callee->devices->pdata[i]);
      g_auto (TcSipContent) headers = { NULL };

      g_ptr_array_add (call->callees, leg);
      if (mode != NULL)
        tc_sip_content_add_header (&headers, header, "%s", mode);
      pass_on (call, leg, request, &headers, on_callee_result);
    }
}

/* An alert that the other user's device does not take must not look as if it had arrived. */
static void
on_news_result (TcSipSession *session, const TcSipResult *result, gpointer data)
{
  Call *call = data;

  if (!tc_sip_result_is_success (result))
    limit_time (call, 0);
}

void
tc_private_calls_modify (TcLeg *leg, const TcControlRequest *request)
{
  Call *call = leg->context->call;
  McpttInfo news = select_indicators (request);
  g_auto (TcSipContent) headers = { NULL };

  if (refuse_emergency (request, TRUE))
    return;

  follow_emergency (call, leg, request->info.emergency);
  tc_leg_accept (leg, request->message, request->info.emergency == MCPTT_FLAG_TRUE);
  tc_leg_answer (leg, NULL);
  if (mcptt_info_has_indicator (&news))
    pass_on (call, leg == call->caller ? call->callees->pdata[0] : call->caller, request, &headers,
             on_news_result);
}

TcPrivateCalls *
tc_private_calls_new (TcRegistry *registry, TcRelay *relay)
{
  TcPrivateCalls *self = g_new (TcPrivateCalls, 1);

  *self = (TcPrivateCalls){ registry, relay, g_ptr_array_new_with_free_func (call_free) };
  return self;
}

void
tc_private_calls_free (TcPrivateCalls *self)
{
  g_ptr_array_unref (self->calls);
  g_free (self);
}
