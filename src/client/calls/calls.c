/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/calls/calls-private.h"

#include <glib/gi18n.h>

#include "mcptt/body.h"
#include "mcptt/locate.h"
#include "mcptt/private-call.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

#define RING_TIME_S 30

/* The server lowers it to what we may have. One client reads only the first digit. */
#define FLOOR_PRIORITY 9

const char *const tc_call_state_names[] = { "left", "joined", "declined", "ringing", NULL };

static const TcAccount *
get_account (TcCalls *self)
{
  return tc_connection_get_account (self->connection);
}

void
tc_calls_decline (TcSipMessage *invite, gpointer unused)
{
  g_autofree char *warning = mcptt_warning_write (MCPTT_WARNING_CALL_DECLINED);
  g_auto (TcSipContent) content = { NULL };

  tc_sip_content_add_header (&content, "Warning", "%s", warning);
  tc_sip_message_reply (invite, 480, &content);
}

static void
call_free (gpointer data)
{
  TcClientCall *call = data;

  if (call->ringing != NULL)
    tc_calls_decline (call->ringing, NULL);

  tc_sip_session_free (call->session);
  g_clear_pointer (&call->ringing, tc_sip_message_unref);
  g_clear_handle_id (&call->ring_timer, g_source_remove);
  mcptt_sdp_free (call->sdp);
  g_clear_pointer (&call->ports, tc_ports_unref);
  g_queue_clear (&call->message_ids);
  g_queue_clear_full (&call->requests, (GDestroyNotify) mcptt_request_unref);
  g_free (call->port_problem);
  g_free (call->party);
  g_free (call);
}

/* Finds the party's newest call, should the server have invited us twice. */
static TcClientCall *
find_call (TcCalls *self, const char *party)
{
  for (guint i = self->calls->len; i-- > 0;)
    if (mcptt_uri_equal (((TcClientCall *) self->calls->pdata[i])->party, party))
      return self->calls->pdata[i];

  return NULL;
}

static const char *
find_silence (const TcClientCall *call, TcMediaPeer *out_peer)
{
  if (!call->wants_audio)
    return _ ("This desk is set up to follow calls without audio.");
  if (call->ports == NULL)
    return call->port_problem;

  return mcptt_speech_explain (tc_media_peer_init (
      out_peer, call->ports, mcptt_sdp_get_local (call->sdp), mcptt_sdp_get_remote (call->sdp)));
}

static TcCallStatus
get_status (const TcClientCall *call)
{
  TcCallStatus status = { .is_private = call->is_private,
                          .ports = call->ports,
                          .local = mcptt_sdp_get_local (call->sdp),
                          .remote = mcptt_sdp_get_remote (call->sdp) };

  if (!call->joined)
    status.phase = call->ringing != NULL ? TC_CALL_PHASE_RINGING : TC_CALL_PHASE_CALLING;
  else
    {
      status.silence = find_silence (call, &status.peer);
      status.phase = status.silence != NULL ? TC_CALL_PHASE_SILENT : TC_CALL_PHASE_JOINED;
    }

  return status;
}

static void
notify_observer (const TcClientCall *call)
{
  const TcCallsObserver *observer = &call->calls->observer;

  if (observer->changed != NULL)
    observer->changed (call->party, observer->data);
}

void
tc_calls_tell (TcCalls *self, const char *party, gboolean is_private, TcCallNews news)
{
  *(is_private ? &news.user : &news.group) = party;
  self->listener->call (&news, self->listener->data);
}

static void
tell_joined (TcClientCall *call)
{
  TcCallNews news = { .state = TC_CALL_JOINED };

  call->told_silence = get_status (call).silence;
  if (call->wants_audio)
    {
      news.audio = mcptt_flag_from_boolean (call->told_silence == NULL);
      news.problem = call->told_silence;
    }

  tc_calls_tell (call->calls, call->party, call->is_private, news);
}

void
tc_client_call_mark_joined (TcClientCall *self)
{
  if (self->joined)
    return;

  self->joined = TRUE;
  tell_joined (self);
  notify_observer (self);
}

static void
finish_request (TcCalls *self, McpttRequest *request, const char *failure, guint status)
{
  McpttOutcome outcome = status != 0 ? MCPTT_OUTCOME_REFUSED : MCPTT_OUTCOME_FAILED;

  request->status = status;
  request->finished = TRUE;
  mcptt_request_decide_pending (request, failure != NULL ? outcome : MCPTT_OUTCOME_CONFIRMED,
                                failure);
  self->handlers->finished (request, self->data);
}

static void
drop_call (gpointer data)
{
  TcClientCall *call = data;
  TcCalls *self = call->calls;
  const char *failure = _ ("The call ended before the server answered.");
  const TcClientCall *other;
  guint index = 0;

  g_ptr_array_find (self->calls, call, &index);
  g_ptr_array_steal_index (self->calls, index);
  other = find_call (self, call->party);

  if (call->ringing != NULL || (call->joined && (other == NULL || !other->joined)))
    tc_calls_tell (self, call->party, call->is_private,
                   (TcCallNews){ .state = call->joined ? TC_CALL_LEFT : TC_CALL_DECLINED });
  notify_observer (call);

  while (call->message_ids.length > 0)
    self->handlers->result (GPOINTER_TO_UINT (g_queue_pop_head (&call->message_ids)),
                            &(TcSipResult){ .failure = failure }, self->data);
  for (const GList *l = call->requests.head; l != NULL; l = l->next)
    finish_request (self, l->data, failure, 0);

  call_free (call);
}

static void
follow_media (TcClientCall *call)
{
  if (!call->joined)
    return;

  if (g_strcmp0 (get_status (call).silence, call->told_silence) != 0)
    tell_joined (call);
  notify_observer (call);
}

static GBytes *
describe_media (GBytes *offer, gpointer data)
{
  TcClientCall *call = data;
  GBytes *description = mcptt_sdp_describe (call->sdp, offer);

  follow_media (call);
  return description;
}

static void
take_answer (GBytes *answer, gpointer data)
{
  TcClientCall *call = data;

  mcptt_sdp_take_answer (call->sdp, answer);
  follow_media (call);
}

static void
open_ports (TcClientCall *call, const char *host)
{
  g_autoptr (GError) error = NULL;

  if (call->calls->calls->len < TC_MAX_CALLS_WITH_AUDIO)
    call->ports = tc_ports_open (host, (TcPortRange){ 0 }, &error);

  if (call->ports == NULL)
    call->port_problem = g_strdup (
        error != NULL ? error->message : _ ("This desk is in 32 calls, which is its limit."));
  else
    mcptt_sdp_set_media (
        call->sdp, &(McpttSdpSetup){ .audio_port = tc_ports_get_number (call->ports, TC_PORT_AUDIO),
                                     .floor_port = tc_ports_get_number (call->ports, TC_PORT_FLOOR),
                                     .layout = get_account (call->calls)->calls.layout,
                                     .priority = FLOOR_PRIORITY });
}

TcClientCall *
tc_calls_add (TcCalls *self, const char *party, gboolean is_private, gboolean wants_audio,
              TcSipDialog *dialog)
{
  static const TcSipSessionHandlers handlers = { .describe = describe_media,
                                                 .answered = take_answer,
                                                 .ended = drop_call };
  g_autofree char *uri = tc_connection_get_contact (self->connection);
  g_autofree char *contact = g_strdup_printf ("<%s>%s", uri, MCPTT_FEATURE_TAGS);
  TcSipAddress local = tc_sip_dialog_get_local_address (dialog);
  TcClientCall *call = g_new (TcClientCall, 1);

  *call = (TcClientCall){
    .calls = self,
    .party = g_strdup (party),
    .is_private = is_private,
    .session = tc_sip_session_new (dialog, get_account (self)->psi, contact, &handlers, call),
    .sdp = mcptt_sdp_new (local.host),
    .wants_audio = wants_audio,
  };
  if (wants_audio)
    open_ports (call, local.host);

  mcptt_uris_remove (self->passed_up, party);
  g_ptr_array_add (self->calls, call);
  return call;
}

static gboolean
on_unanswered (gpointer data)
{
  TcClientCall *call = data;

  call->ring_timer = 0;
  drop_call (call);
  return G_SOURCE_REMOVE;
}

void
tc_client_call_ring (TcClientCall *self, TcSipMessage *invite)
{
  self->ringing = tc_sip_message_ref (invite);
  self->ring_timer = g_timeout_add_seconds (RING_TIME_S, on_unanswered, self);
  tc_sip_session_ring (self->session, invite);
  tc_calls_tell (self->calls, self->party, TRUE, (TcCallNews){ .state = TC_CALL_RINGING });
  notify_observer (self);
}

void
tc_client_call_answer (TcClientCall *self, TcSipMessage *invite)
{
  g_auto (TcSipContent) headers = { NULL };

  tc_sip_content_add_header (&headers, "Recv-Info", "%s", MCPTT_INFO_PACKAGE);
  tc_sip_session_answer (self->session, invite, &headers);
}

static TcClientCall *
start_call (TcCalls *self, const char *party, gboolean is_private)
{
  const TcAccount *account = get_account (self);
  TcClientCall *call =
      tc_calls_add (self, party, is_private, tc_call_setup_has_audio (&account->calls),
                    tc_connection_new_dialog (self->connection, account->psi));

  if (self->observer.wants_floor != NULL && self->observer.wants_floor (party, self->observer.data))
    mcptt_sdp_allow_implicit_request (call->sdp);

  notify_observer (call);
  return call;
}

static void
on_invite_result (TcSipSession *session, const TcSipResult *result, gpointer data)
{
  TcClientCall *call = data;
  TcCalls *self = call->calls;
  g_autoptr (McpttRequest) request = g_queue_pop_head (&call->requests);
  g_autofree char *failure = tc_sip_result_is_success (result) ? NULL : tc_result_describe (result);

  if (tc_sip_session_is_established (session))
    tc_client_call_mark_joined (call);

  if (request != NULL)
    finish_request (self, request, failure, result->status);
  else
    self->handlers->result (GPOINTER_TO_UINT (g_queue_pop_head (&call->message_ids)), result,
                            self->data);
}

/* Adds to @headers. */
static void
send_invite (TcClientCall *call, McpttInfo info, TcSipContent *headers, TcMimePart part)
{
  const TcAccount *account = get_account (call->calls);
  McpttPriority priority =
      mcptt_priority_of (info.emergency == MCPTT_FLAG_TRUE, info.imminent_peril == MCPTT_FLAG_TRUE);
  g_autoptr (GBytes) xml = NULL;

  info.session_type = call->is_private ? MCPTT_SESSION_PRIVATE : MCPTT_SESSION_PREARRANGED;
  if (info.emergency == MCPTT_FLAG_TRUE && info.alert == MCPTT_FLAG_ABSENT)
    info.alert = MCPTT_FLAG_FALSE;
  xml = mcptt_info_write (&info, account->dialect);

  tc_connection_compose (call->calls->connection, headers, TC_SIP_INVITE, NULL, NULL, NULL);
  tc_sip_content_add_header (headers, "Recv-Info", "%s", MCPTT_INFO_PACKAGE);
  if (info.emergency != MCPTT_FLAG_ABSENT || info.imminent_peril != MCPTT_FLAG_ABSENT)
    tc_sip_content_add_header (headers, "Resource-Priority", "%s",
                               tc_account_get_resource_priority (account, priority));

  tc_sip_session_invite (
      call->session,
      &(TcSipInvitation){ headers, { { MCPTT_TYPE_INFO, xml }, part }, on_invite_result, call });
}

/* 10.1.1.2.1.1, and 10.1.1.2.1.3 to 10.1.1.2.1.5 */
void
tc_calls_invite (TcCalls *self, const McpttInfo *given, GBytes *location, guint message_id)
{
  TcClientCall *call = find_call (self, given->request_uri);
  g_auto (TcSipContent) headers = { NULL };

  if (call == NULL || call->is_private)
    call = start_call (self, given->request_uri, FALSE);

  g_queue_push_tail (&call->message_ids, GUINT_TO_POINTER (message_id));
  send_invite (call, *given, &headers, (TcMimePart){ MCPTT_TYPE_LOCATION, location });
}

/* 11.1.1.2.1.1. In a call that is up, it is an upgrade. */
static void
invite_user (TcCalls *self, TcClientCall *call, McpttRequest *request)
{
  const TcAccount *account = get_account (self);
  g_autoptr (GBytes) callee = NULL;
  g_auto (TcSipContent) headers = { NULL };

  if (call == NULL)
    {
      const char *header = NULL;
      const char *mode =
          mcptt_answer_mode_write (mcptt_answer_mode_choose (account->profile), &header);

      if (mode != NULL)
        tc_sip_content_add_header (&headers, header, "%s", mode);
      callee = mcptt_locate_write_target (request->user);
      call = start_call (self, request->user, TRUE);
    }

  g_queue_push_tail (&call->requests, mcptt_request_ref (request));
  send_invite (call,
               (McpttInfo){ .emergency = request->emergency, .client_id = account->client_id },
               &headers, (TcMimePart){ MCPTT_TYPE_TARGETS, callee });
}

static void
pick_up (TcClientCall *call)
{
  g_autoptr (TcSipMessage) invite = g_steal_pointer (&call->ringing);

  g_clear_handle_id (&call->ring_timer, g_source_remove);
  tc_client_call_answer (call, invite);
  tc_client_call_mark_joined (call);
}

void
tc_calls_submit_private (TcCalls *self, McpttRequest *request)
{
  TcClientCall *call = find_call (self, request->user);
  gboolean is_emergency = request->emergency == MCPTT_FLAG_TRUE;
  const char *denial =
      tc_account_check_private_call (get_account (self), request->user, is_emergency);

  if (call != NULL && call->ringing != NULL)
    pick_up (call);

  if (call != NULL && call->joined && !is_emergency)
    finish_request (self, request, NULL, 0);
  else if (denial != NULL)
    {
      mcptt_request_decide_pending (request, MCPTT_OUTCOME_NOT_AUTHORISED, denial);
      finish_request (self, request, denial, 0);
    }
  else if (!tc_connection_is_open (self->connection))
    finish_request (self, request, _ ("There is no connection, so nothing was sent."), 0);
  else
    invite_user (self, call, request);
}

TcCallStatus
tc_calls_get_status (TcCalls *self, const char *party)
{
  const TcClientCall *call = find_call (self, party);

  return call != NULL ? get_status (call) : (TcCallStatus){ TC_CALL_PHASE_NONE };
}

gboolean
tc_calls_is_joined (TcCalls *self, const char *group)
{
  const TcClientCall *call = find_call (self, group);

  return call != NULL && !call->is_private && call->joined
         && tc_sip_session_is_established (call->session);
}

void
tc_calls_note_passed_up (TcCalls *self, const char *group)
{
  if (group != NULL && tc_account_knows_group (get_account (self), group))
    mcptt_uris_add (self->passed_up, group);
}

gboolean
tc_calls_should_join (TcCalls *self, const McpttNotice *notice)
{
  return get_account (self)->calls.emergency == TC_CALL_POLICY_JOIN
         && notice->carrier == MCPTT_CARRIER_MESSAGE && notice->call != MCPTT_PRIORITY_NORMAL
         && mcptt_uris_contain (self->passed_up, notice->group)
         && find_call (self, notice->group) == NULL;
}

GStrv
tc_calls_list_ringing (TcCalls *self)
{
  g_autoptr (GStrvBuilder) users = g_strv_builder_new ();

  for (guint i = 0; i < self->calls->len; i++)
    if (((TcClientCall *) self->calls->pdata[i])->ringing != NULL)
      g_strv_builder_add (users, ((TcClientCall *) self->calls->pdata[i])->party);

  return g_strv_builder_end (users);
}

gboolean
tc_calls_leave (TcCalls *self, const char *party)
{
  gboolean any = FALSE;

  for (TcClientCall *call; (call = find_call (self, party)) != NULL; any = TRUE)
    drop_call (call);

  if (any)
    tc_calls_note_passed_up (self, party);
  return any;
}

void
tc_calls_leave_joined (TcCalls *self)
{
  for (guint i = self->calls->len; i-- > 0;)
    if (i < self->calls->len
        && tc_sip_session_is_established (((TcClientCall *) self->calls->pdata[i])->session))
      drop_call (self->calls->pdata[i]);
}

void
tc_calls_leave_all (TcCalls *self)
{
  for (guint i = self->calls->len; i-- > 0;)
    if (i < self->calls->len)
      drop_call (self->calls->pdata[i]);
}

void
tc_calls_set_observer (TcCalls *self, const TcCallsObserver *observer)
{
  self->observer = observer != NULL ? *observer : (TcCallsObserver){ NULL };
}

TcCalls *
tc_calls_new (TcConnection *connection, const TcListener *listener, const TcCallsHandlers *handlers,
              gpointer data)
{
  TcCalls *self = g_new (TcCalls, 1);

  *self = (TcCalls){ connection,
                     listener,
                     handlers,
                     data,
                     .calls = g_ptr_array_new_with_free_func (call_free),
                     .passed_up = g_ptr_array_new_with_free_func (g_free) };
  return self;
}

void
tc_calls_free (TcCalls *self)
{
  g_ptr_array_unref (self->calls);
  g_ptr_array_unref (self->passed_up);
  g_free (self);
}
