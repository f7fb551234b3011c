/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/client-private.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "base/timer.h"
#include "mcptt/body.h"
#include "mcptt/refusal.h"
#include "mcptt/rights.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

const GPtrArray *
tc_client_get_off_network_groups (TcClient *self)
{
  static const GPtrArray none = { NULL };

  return self->off_network != NULL
             ? mcptt_off_network_get_own_groups (tc_off_network_get_machine (self->off_network))
             : &none;
}

/* The off-network state E2 is reported as MEA 3. */
static void
report_own_state (TcClient *self, McpttMea mea, gboolean in_emergency)
{
  const GPtrArray *off = tc_client_get_off_network_groups (self);
  TcOwnState state = { mea == MCPTT_MEA_NO_ALERT && off->len > 0 ? MCPTT_MEA_INITIATED : mea,
                       in_emergency || off->len > 0, mcptt_alerting_get_own_groups (self->alerting),
                       off, tc_raiser_get_state (self->raiser) };

  /* A receipt is of an alert that stands. */
  if (mea != MCPTT_MEA_INITIATED)
    state.raise.received = MCPTT_FLAG_ABSENT;
  self->listener->own_state (&state, self->listener->data);
}

static void
report_present_state (gpointer data)
{
  TcClient *self = data;

  report_own_state (self, mcptt_alerting_get_mea (self->alerting),
                    mcptt_alerting_in_emergency (self->alerting));
}

void
tc_client_act_off_network (TcClient *self, gboolean raise, const char *group, McpttRequest *request)
{
  (raise ? mcptt_off_network_raise : mcptt_off_network_cancel) (
      tc_off_network_get_machine (self->off_network), group, request, g_get_monotonic_time ());
  tc_off_network_reschedule (self->off_network);
  report_present_state (self);
}

static void
on_result (guint message_id, const TcSipResult *result, gpointer data)
{
  TcClient *self = data;
  g_autofree char *cause = tc_sip_result_is_success (result) ? NULL : tc_result_describe (result);
  McpttResponse response = { result->status, cause };
  g_autoptr (McpttInfo) info = NULL;

  if (message_id == self->cancellation_id)
    self->cancellation_id = 0;

  if (result->message != NULL)
    {
      McpttWarning warning =
          mcptt_warning_parse (tc_sip_message_get_headers (result->message, "Warning"));

      info = mcptt_info_from_body (tc_sip_message_get_content_type (result->message),
                                   tc_sip_message_get_body (result->message), NULL);
      response.info = info;
      response.info_follows = tc_sip_message_get_method (result->message) == TC_SIP_INVITE
                              && warning == MCPTT_WARNING_INFO_FOLLOWS;
      response.has_warning = warning != MCPTT_WARNING_NONE;
    }

  mcptt_alerting_on_response (self->alerting, message_id, &response, g_get_monotonic_time ());
  tc_client_run_effects (self, result->message);
  tc_link_observe (self->link, result);
}

static void
on_message_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcClient *self = data;
  guint id = GPOINTER_TO_UINT (g_hash_table_lookup (self->message_ids, dialog));

  g_hash_table_remove (self->message_ids, dialog);
  on_result (id, result, self);
}

static void
send_message (TcClient *self, McpttEffect *effect)
{
  TcConnection *connection = tc_link_get_connection (self->link);
  McpttInfo *info = &effect->info;
  gboolean ends_group_state =
      info->emergency == MCPTT_FLAG_FALSE || info->imminent_peril == MCPTT_FLAG_FALSE;
  g_autoptr (GBytes) location =
      info->alert == MCPTT_FLAG_TRUE ? tc_location_reporter_write_for_alert (self->reporter) : NULL;
  g_auto (TcSipContent) content = { NULL };
  TcSipDialog *dialog;

  /* The request is tried whatever the link's state, which may be out of date. */
  if (!tc_connection_is_open (connection))
    {
      on_result (effect->message_id,
                 &(TcSipResult){ .failure = _ ("There is no connection, so nothing was sent.") },
                 self);
      return;
    }

  if (effect->request->command != MCPTT_COMMAND_CALL)
    self->cancellation_id = effect->message_id;
  if (info->alert != MCPTT_FLAG_ABSENT)
    info->alias = tc_link_get_active_alias (self->link);

  if (effect->request->command == MCPTT_COMMAND_CALL
      || (ends_group_state && tc_calls_is_joined (self->calls, info->request_uri)))
    {
      mcptt_alerting_on_sent_in_call (self->alerting, effect->message_id);
      tc_calls_invite (self->calls, info, location, effect->message_id);
      return;
    }

  tc_connection_compose (connection, &content, TC_SIP_MESSAGE, info, MCPTT_TYPE_LOCATION, location);
  if (info->alert == MCPTT_FLAG_FALSE && effect->request->alert_id != NULL)
    tc_sip_content_add_header (&content, MCPTT_ALERT_ID_HEADER, "%s", effect->request->alert_id);
  dialog = tc_connection_new_dialog (connection, self->account->psi);
  g_hash_table_insert (self->message_ids, dialog, GUINT_TO_POINTER (effect->message_id));
  tc_sip_dialog_send (dialog, TC_SIP_MESSAGE, self->account->psi, &content, TC_SIP_FULL_TIMEOUT,
                      on_message_result, self);
}

static gboolean
on_deadline (gpointer data)
{
  TcClient *self = data;

  self->deadline_timer = 0;
  mcptt_alerting_on_time (self->alerting, g_get_monotonic_time ());
  tc_client_run_effects (self, NULL);
  return G_SOURCE_REMOVE;
}

void
tc_client_run_effects (TcClient *self, TcSipMessage *receipt)
{
  McpttEffect *effect;

  if (self->running_effects)
    return;

  self->running_effects = TRUE;
  while ((effect = mcptt_alerting_take_effect (self->alerting)) != NULL)
    {
      if (effect->kind == MCPTT_EFFECT_SEND && effect->request->command == MCPTT_COMMAND_RAISE)
        tc_raiser_send (self->raiser, effect);
      else if (effect->kind == MCPTT_EFFECT_SEND)
        send_message (self, effect);
      else if (effect->kind == MCPTT_EFFECT_OWN_STATE)
        report_own_state (self, effect->mea, effect->in_emergency);
      else
        self->listener->effect (effect->kind, effect->request, receipt, self->listener->data);
      mcptt_effect_free (effect);
    }
  self->running_effects = FALSE;

  tc_location_reporter_set_emergency (self->reporter, mcptt_alerting_in_emergency (self->alerting));
  tc_timer_set (&self->deadline_timer, mcptt_alerting_get_deadline (self->alerting), on_deadline,
                self);
}

static void
finish (McpttRequest *request, gpointer data)
{
  TcClient *self = data;

  self->listener->effect (MCPTT_EFFECT_FINISHED, request, NULL, self->listener->data);
}

static void
on_located (McpttRequest *request, const McpttPosition *position, TcSipMessage *report,
            gpointer data)
{
  TcClient *self = data;

  if (position != NULL)
    self->listener->located (request->user, position, report, self->listener->data);
  finish (request, self);
}

static void
on_off_network_health (const char *problem, gpointer data)
{
  TcClient *self = data;

  self->listener->off_network_health (problem, self->listener->data);
  if (self->account->proxies->len == 0)
    tc_link_follow_off_network (self->link, problem);
}

static gboolean
carries_cancellation (gpointer dialog, gpointer message_id, gpointer data)
{
  return GPOINTER_TO_UINT (message_id) == ((TcClient *) data)->cancellation_id;
}

/* Were it retransmitted until the link is back, it could end what has been raised meanwhile. An
 * alert, on the other hand, is tried to the last. */
static void
abandon_cancellation (TcClient *self)
{
  if (g_hash_table_foreach_remove (self->message_ids, carries_cancellation, self) > 0)
    on_result (
        self->cancellation_id,
        &(TcSipResult){ .failure = _ ("The connection was lost before the server answered.") },
        self);
}

static gboolean
has_server (TcClient *self)
{
  TcLinkState link = tc_link_get_state (self->link);

  return self->account->proxies->len > 0 && (link == TC_LINK_READY || link == TC_LINK_DEGRADED);
}

/* An alert that was raised while the link was down has gone off-network only. */
static void
catch_up_with_server (TcClient *self)
{
  const GPtrArray *groups = tc_client_get_off_network_groups (self);

  tc_raiser_retry_now (self->raiser);
  for (guint i = 0; i < groups->len; i++)
    if (!mcptt_uris_contain (mcptt_alerting_get_own_groups (self->alerting), groups->pdata[i])
        && !mcptt_uris_contain (tc_raiser_get_state (self->raiser).groups, groups->pdata[i]))
      {
        g_autoptr (McpttRequest) request =
            mcptt_request_new (MCPTT_COMMAND_RAISE, groups->pdata[i], self->account->mcptt_id);

        mcptt_alerting_submit (self->alerting, request);
      }

  tc_client_run_effects (self, NULL);
}

static void
on_link_changed (gpointer data)
{
  TcClient *self = data;
  gboolean was_signed_on = self->was_signed_on;

  if (self->off_network != NULL)
    tc_off_network_follow_documents (self->off_network);

  /* An alert must not go to a group that has left the profile since it was used. */
  if (self->selected_revision != self->account->revision
      && !mcptt_uris_contain (self->account->profile->groups, self->selected_group))
    g_clear_pointer (&self->selected_group, g_free);
  self->selected_revision = self->account->revision;

  self->was_signed_on = has_server (self);
  self->handlers->link_changed (self->data);

  if (self->was_signed_on && !was_signed_on)
    catch_up_with_server (self);
  if (tc_link_get_state (self->link) != TC_LINK_LOST)
    return;

  if (self->cancellation_id != 0)
    abandon_cancellation (self);
  tc_calls_leave_joined (self->calls);
}

static void
on_link_stopped (gpointer data)
{
  TcClient *self = data;

  g_hash_table_remove_all (self->message_ids);
  tc_raiser_stop (self->raiser);
  tc_locator_abandon (self->locator);
  mcptt_alerting_abandon (self->alerting);
  tc_client_run_effects (self, NULL);
  self->handlers->stopped (self->data);
}

TcClient *
tc_client_new (TcAccount *account, const TcListener *listener, const TcClientHandlers *handlers,
               gpointer data)
{
  static const TcLinkHandlers link_handlers = { .changed = on_link_changed,
                                                .request = tc_client_on_request,
                                                .stopped = on_link_stopped };
  static const TcCallsHandlers calls_handlers = { .notice = tc_client_on_notice,
                                                  .info = tc_client_on_call_info,
                                                  .result = on_result,
                                                  .finished = finish };
  static const TcOffNetworkHandlers off_network_handlers = { .finished = finish,
                                                             .health_changed =
                                                                 on_off_network_health };
  static const TcRaiserHandlers raiser_handlers = { .result = on_result,
                                                    .changed = report_present_state };
  TcClient *self = g_new (TcClient, 1);

  *self =
      (TcClient){ .account = account, .listener = listener, .handlers = handlers, .data = data };
  self->link = tc_link_new (account, listener, &link_handlers, self);
  self->reporter = tc_location_reporter_new (tc_link_get_connection (self->link));
  self->locator = tc_locator_new (tc_link_get_connection (self->link), on_located, self);
  self->calls = tc_calls_new (tc_link_get_connection (self->link), listener, &calls_handlers, self);
  self->off_network = account->off_network.interface != NULL
                          ? tc_off_network_new (account, listener, &off_network_handlers, self)
                          : NULL;
  self->alerting = mcptt_alerting_new (account->mcptt_id, account->client_id);
  self->raiser = tc_raiser_new (self->link, self->alerting, self->reporter, &raiser_handlers, self);
  self->message_ids = g_hash_table_new_full (NULL, NULL, (GDestroyNotify) tc_sip_dialog_free, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (self->deliveries); i++)
    self->deliveries[i] = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  return self;
}

void
tc_client_free (TcClient *self)
{
  g_clear_handle_id (&self->deadline_timer, g_source_remove);
  for (gsize i = 0; i < G_N_ELEMENTS (self->deliveries); i++)
    g_hash_table_unref (self->deliveries[i]);
  g_hash_table_unref (self->message_ids);
  tc_raiser_free (self->raiser);
  mcptt_alerting_free (self->alerting);
  g_clear_pointer (&self->off_network, tc_off_network_free);
  tc_calls_free (self->calls);
  tc_locator_free (self->locator);
  tc_location_reporter_free (self->reporter);
  tc_link_free (self->link);
  g_free (self->selected_group);
  g_free (self);
}

void
tc_client_start (TcClient *self, const TcOwnState *restored)
{
  const GPtrArray *raising = restored->raise.groups;
  gint64 pressed = restored->raise.pressed;

  /* An emergency state that only E2 had set must be free to end with it. */
  mcptt_alerting_restore (self->alerting, restored->groups,
                          restored->in_emergency && restored->off_network_groups->len == 0);
  tc_client_run_effects (self, NULL);

  if (self->account->proxies->len > 0)
    tc_link_start (self->link);
  for (guint i = 0; self->account->proxies->len > 0 && i < raising->len; i++)
    {
      g_autoptr (McpttRequest) request =
          mcptt_request_new (MCPTT_COMMAND_RAISE, raising->pdata[i], self->account->mcptt_id);

      request->pressed = pressed;
      mcptt_alerting_submit (self->alerting, request);
      tc_client_run_effects (self, NULL);
    }
  if (self->off_network != NULL)
    tc_off_network_start (self->off_network);

  for (guint i = 0; i < restored->off_network_groups->len; i++)
    if (tc_account_has_off_network (self->account, restored->off_network_groups->pdata[i]))
      tc_client_act_off_network (self, TRUE, restored->off_network_groups->pdata[i], NULL);
    else
      report_present_state (self);
}

void
tc_client_stop (TcClient *self)
{
  tc_calls_leave_all (self->calls);
  tc_link_stop (self->link);
}

TcLink *
tc_client_get_link (TcClient *self)
{
  return self->link;
}

TcCalls *
tc_client_get_calls (TcClient *self)
{
  return self->calls;
}

TcOffNetwork *
tc_client_get_off_network (TcClient *self)
{
  return self->off_network;
}

const char *
tc_client_get_alert_group (TcClient *self, const char *group)
{
  return mcptt_rights_choose_alert_group (self->account->profile,
                                          group != NULL ? group : self->selected_group);
}

McpttRequest *
tc_client_prepare_raise (TcClient *self, const char *group)
{
  McpttRequest *request = mcptt_request_new (
      MCPTT_COMMAND_RAISE, tc_client_get_alert_group (self, group), self->account->mcptt_id);
  const char *denial = request->group != NULL ? tc_account_check_group_use (self->account, group)
                                              : _ ("Your user profile names no group to alert on.");

  if (denial != NULL)
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_NOT_AUTHORISED, denial);

  return request;
}

/* An alert goes both ways. Returns whether off-network is the one to answer for @request. */
static gboolean
submit_off_network (TcClient *self, McpttRequest *request)
{

  if (request->command == MCPTT_COMMAND_RAISE
      && tc_account_has_off_network (self->account, request->group)
      && tc_account_check_off_network_alert (self->account, request->group) == NULL)
    {
      tc_client_act_off_network (self, TRUE, request->group, has_server (self) ? NULL : request);
      return !has_server (self);
    }

  if (request->command == MCPTT_COMMAND_CANCEL
      && mcptt_uri_equal (request->user, self->account->mcptt_id)
      && mcptt_uris_contain (tc_client_get_off_network_groups (self), request->group))
    {
      gboolean alone =
          !mcptt_alerting_in_emergency (self->alerting) && request->emergency == MCPTT_FLAG_ABSENT;

      tc_client_act_off_network (self, FALSE, request->group, alone ? request : NULL);
      return alone;
    }

  return FALSE;
}

static void
leave_call (TcClient *self, McpttRequest *request)
{
  if (tc_calls_leave (self->calls, request->group != NULL ? request->group : request->user))
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_CONFIRMED, NULL);
  else
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_FAILED,
                                  request->group != NULL
                                      ? _ ("This desk is in no call on that group.")
                                      : _ ("This desk is in no call with that user."));
}

void
tc_client_submit (TcClient *self, McpttRequest *request)
{
  if (request->command == MCPTT_COMMAND_CALL && request->group == NULL)
    {
      tc_calls_submit_private (self->calls, request);
      return;
    }

  tc_account_authorise (self->account, request);

  if (request->command == MCPTT_COMMAND_LEAVE)
    leave_call (self, request);

  if (request->command == MCPTT_COMMAND_RAISE && mcptt_request_is_pending (request))
    tc_text_set (&self->selected_group, request->group);

  if (request->command == MCPTT_COMMAND_CANCEL
      && request->outcomes[MCPTT_HALF_ALERT] == MCPTT_OUTCOME_PENDING
      && mcptt_uri_equal (request->user, self->account->mcptt_id))
    {
      if (request->alert_id == NULL)
        request->alert_id = g_strdup (tc_raiser_get_alert_id (self->raiser, request->group));
      tc_raiser_withdraw (self->raiser, request->group);
    }

  if (request->command == MCPTT_COMMAND_LOCATE && mcptt_request_is_pending (request))
    tc_locator_submit (self->locator, request);
  else if (!mcptt_request_is_pending (request) || !submit_off_network (self, request))
    mcptt_alerting_submit (self->alerting, request);
  tc_client_run_effects (self, NULL);
}

gboolean
tc_client_is_in_call (TcClient *self, const char *group)
{
  return tc_calls_is_joined (self->calls, group);
}

gboolean
tc_client_clear_emergency (TcClient *self)
{
  gboolean cleared = tc_client_get_off_network_groups (self)->len == 0
                     && mcptt_alerting_clear_emergency (self->alerting);

  tc_client_run_effects (self, NULL);
  return cleared;
}

void
tc_client_close_own_alert (TcClient *self, const char *group)
{
  mcptt_alerting_close_own_alert (self->alerting, group);
  tc_client_run_effects (self, NULL);
}

void
tc_client_set_position (TcClient *self, const McpttPosition *position)
{
  tc_location_reporter_set_position (self->reporter, position);
  if (self->off_network != NULL)
    mcptt_off_network_set_position (tc_off_network_get_machine (self->off_network), position);
}

const TcLoginStatus *
tc_client_get_login_status (TcClient *self)
{
  static const TcLoginStatus unused = { TC_LOGIN_SIGNED_IN };
  TcLogin *login = self != NULL ? tc_link_get_login (self->link) : NULL;

  return login != NULL ? tc_login_get_status (login) : &unused;
}
