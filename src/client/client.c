/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/client.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "client/reporter.h"
#include "mcptt/body.h"
#include "mcptt/rights.h"
#include "mcptt/service.h"

struct _TcClient
{
  const TcAccount *account;
  const TcClientHandlers *handlers;
  gpointer data;

  TcLink *link;
  TcReporter *reporter;
  McpttAlerting *alerting;
  GHashTable *message_ids; /* TcSipDialog → the ID of the MESSAGE that it carries */
  guint deadline_timer;
  char *selected_group;
  gboolean running_effects;
};

static void run_effects (TcClient *self, TcSipMessage *receipt);

static void
on_message_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcClient *self = data;
  guint id = GPOINTER_TO_UINT (g_hash_table_lookup (self->message_ids, dialog));
  g_autofree char *cause = tc_sip_result_is_success (result) ? NULL : tc_result_describe (result);
  g_autoptr (McpttInfo) info = NULL;

  if (result->message != NULL)
    info = mcptt_info_from_body (tc_sip_message_get_content_type (result->message),
                                 tc_sip_message_get_body (result->message), NULL);

  g_hash_table_remove (self->message_ids, dialog);
  mcptt_alerting_on_response (self->alerting, id, &(McpttResponse){ result->status, cause, info },
                              g_get_monotonic_time ());
  run_effects (self, NULL);
  tc_link_observe (self->link, result);
}

static void
send_message (TcClient *self, McpttEffect *effect)
{
  TcConnection *connection = tc_link_get_connection (self->link);
  g_autoptr (GBytes) location =
      effect->info.alert == MCPTT_FLAG_TRUE ? tc_reporter_write_for_alert (self->reporter) : NULL;
  g_auto (TcSipContent) content = { NULL };
  TcSipDialog *dialog;

  /* It is tried whatever the link's state, which may be out of date. */
  if (!tc_connection_is_open (connection))
    {
      mcptt_alerting_on_response (
          self->alerting, effect->message_id,
          &(McpttResponse){ .cause = _("There is no connection, so nothing was sent.") },
                            g_get_monotonic_time ());
      return;
    }

  if (effect->info.alert != MCPTT_FLAG_ABSENT)
    effect->info.alias = tc_link_get_active_alias (self->link);
  tc_connection_compose (connection, &content, TC_SIP_MESSAGE, &effect->info, MCPTT_TYPE_LOCATION,
                         location);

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
  run_effects (self, NULL);
  return G_SOURCE_REMOVE;
}

static void
run_effects (TcClient *self, TcSipMessage *receipt)
{
  McpttEffect *effect;
  gint64 deadline;

  if (self->running_effects)
    return;

  self->running_effects = TRUE;
  while ((effect = mcptt_alerting_take_effect (self->alerting)) != NULL)
    {
      if (effect->kind == MCPTT_EFFECT_SEND)
        send_message (self, effect);
      else
        self->handlers->effect (effect, receipt, self->data);
      mcptt_effect_free (effect);
    }
  self->running_effects = FALSE;

  tc_reporter_set_emergency (self->reporter, mcptt_alerting_in_emergency (self->alerting));

  deadline = mcptt_alerting_get_deadline (self->alerting);
  g_clear_handle_id (&self->deadline_timer, g_source_remove);
  if (deadline != 0)
    self->deadline_timer = g_timeout_add (
        (guint) MAX ((deadline - g_get_monotonic_time ()) / 1000 + 1, 0), on_deadline, self);
}

static void
follow_area (TcClient *self, const McpttNotice *notice)
{
  /* 12.1.1.4 */
  if (mcptt_flag_is_known (notice->info->group_area) && notice->group != NULL)
    tc_link_set_affiliation (self->link, notice->group,
                             notice->info->group_area == MCPTT_FLAG_TRUE);

  /* 12.1.1.6 */
  if (notice->info->alert_area == MCPTT_FLAG_TRUE && !mcptt_alerting_in_emergency (self->alerting))
    tc_client_raise (self, NULL, NULL);
}

static void
on_message (TcClient *self, TcSipMessage *request)
{
  g_autoptr (McpttNotice) notice =
      mcptt_notice_read (tc_sip_message_get_content_type (request),
                         tc_sip_message_get_body (request), self->account->mcptt_id);
  const char *alert_id = tc_sip_message_get_header (request, MCPTT_ALERT_ID_HEADER);

  if (alert_id != NULL && g_uuid_string_is_valid (alert_id))
    notice->alert_id = g_strdup (alert_id);

  switch (notice->kind)
    {
    case MCPTT_NOTICE_MALFORMED:
      self->handlers->notice (notice, request, 400, self->data);
      break;
    case MCPTT_NOTICE_FOREIGN:
      self->handlers->notice (notice, request, 415, self->data);
      break;
    case MCPTT_NOTICE_EMERGENCY:
      self->handlers->notice (notice, request, 200, self->data);
      break;
    case MCPTT_NOTICE_AREA:
      self->handlers->notice (notice, request, 200, self->data);
      follow_area (self, notice);
      break;
    case MCPTT_NOTICE_LOCATION:
      tc_sip_message_reply (request, 200, NULL);
      tc_reporter_handle (self->reporter, notice->location,
                          tc_sip_message_get_asserted (request)[0]);
      break;
    case MCPTT_NOTICE_RECEIPT:
    case MCPTT_NOTICE_OTHER:
      tc_sip_message_reply (request, 200, NULL);
      break;
    }

  mcptt_alerting_on_notice (self->alerting, notice, g_get_monotonic_time ());
  run_effects (self, notice->kind == MCPTT_NOTICE_RECEIPT ? request : NULL);
}

static void
on_request (TcSipMessage *request, gpointer data)
{
  TcClient *self = data;
  TcSipMethod method = tc_sip_message_get_method (request);
  g_auto (TcSipContent) content = { NULL };

  if (method == TC_SIP_MESSAGE)
    {
      on_message (self, request);
      return;
    }

  tc_sip_content_add_header (&content, "Allow", "MESSAGE, NOTIFY, OPTIONS");
  tc_sip_message_reply (request, method == TC_SIP_OPTIONS ? 200 : 405, &content);
}

static void
on_link_changed (gpointer data)
{
  TcClient *self = data;

  self->handlers->link_changed (self->data);
}

static void
on_stranger (TcSipMessage *request, gpointer data)
{
  TcClient *self = data;

  self->handlers->stranger (request, self->data);
}

static void
on_link_stopped (gpointer data)
{
  TcClient *self = data;

  g_hash_table_remove_all (self->message_ids);
  mcptt_alerting_abandon (self->alerting);
  run_effects (self, NULL);
  self->handlers->stopped (self->data);
}

TcClient *
tc_client_new (const TcAccount *account, const TcClientHandlers *handlers, gpointer data)
{
  static const TcLinkHandlers link_handlers = { on_link_changed, on_request, on_stranger,
                                                on_link_stopped };
  TcClient *self = g_new (TcClient, 1);

  *self = (TcClient){ account, handlers, data };
  self->link = tc_link_new (account, &link_handlers, self);
  self->reporter = tc_reporter_new (tc_link_get_connection (self->link));
  self->alerting = mcptt_alerting_new (account->mcptt_id, account->client_id);
  self->message_ids = g_hash_table_new_full (NULL, NULL, (GDestroyNotify) tc_sip_dialog_free, NULL);
  return self;
}

void
tc_client_free (TcClient *self)
{
  g_clear_handle_id (&self->deadline_timer, g_source_remove);
  g_hash_table_unref (self->message_ids);
  mcptt_alerting_free (self->alerting);
  tc_reporter_free (self->reporter);
  tc_link_free (self->link);
  g_free (self->selected_group);
  g_free (self);
}

void
tc_client_start (TcClient *self, const GPtrArray *own_groups, gboolean in_emergency)
{
  mcptt_alerting_restore (self->alerting, own_groups, in_emergency);
  run_effects (self, NULL);
  tc_link_start (self->link);
}

void
tc_client_stop (TcClient *self)
{
  tc_link_stop (self->link);
}

TcLink *
tc_client_get_link (TcClient *self)
{
  return self->link;
}

McpttAlerting *
tc_client_get_alerting (TcClient *self)
{
  return self->alerting;
}

/* @denial is why the request may not be made, or NULL. */
static void
submit (TcClient *self, McpttRequest *request, const char *denial)
{
  if (denial != NULL)
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_NOT_AUTHORISED, denial);

  mcptt_alerting_submit (self->alerting, request);
  run_effects (self, NULL);
}

const char *
tc_client_get_alert_group (TcClient *self, const char *group)
{
  return mcptt_rights_choose_alert_group (self->account->profile,
                                          group != NULL ? group : self->selected_group);
}

void
tc_client_raise (TcClient *self, const char *group, const char *priority)
{
  const char *target = tc_client_get_alert_group (self, group);
  g_autoptr (McpttRequest) request =
      mcptt_request_new (MCPTT_COMMAND_RAISE, target, self->account->mcptt_id);
  const char *denial = group != NULL ? tc_account_check_group_use (self->account, group) : NULL;

  if (target == NULL)
    denial = _("Your user profile names no group to alert on.");
  else if (denial == NULL)
    denial = tc_account_check_origination (self->account, MCPTT_RIGHT_RAISE_ALERT, target);

  if (denial == NULL && group != NULL)
    tc_text_set (&self->selected_group, group);

  request->priority = g_strdup (priority);
  submit (self, request, denial);
}

void
tc_client_cancel (TcClient *self, const char *group, const char *user, gboolean end_emergency,
                  gint64 tag)
{
  g_autoptr (McpttRequest) request = mcptt_request_new (MCPTT_COMMAND_CANCEL, group, user);
  const char *group_denial = tc_account_check_right (self->account, MCPTT_RIGHT_END_EMERGENCY);

  /* Step 5: without that right, the cancellation goes alone. */
  if (end_emergency)
    mcptt_request_decide (
        request, MCPTT_HALF_GROUP,
        group_denial != NULL ? MCPTT_OUTCOME_NOT_AUTHORISED : MCPTT_OUTCOME_PENDING, group_denial);

  request->tag = tag;
  submit (self, request, tc_account_check_right (self->account, MCPTT_RIGHT_CANCEL_ALERT));
}

void
tc_client_end_emergency (TcClient *self, const char *group)
{
  g_autoptr (McpttRequest) request = mcptt_request_new (MCPTT_COMMAND_END_EMERGENCY, group, NULL);

  submit (self, request, tc_account_check_right (self->account, MCPTT_RIGHT_END_EMERGENCY));
}

void
tc_client_start_emergency (TcClient *self, const char *group)
{
  g_autoptr (McpttRequest) request = mcptt_request_new (MCPTT_COMMAND_START_EMERGENCY, group, NULL);

  submit (self, request,
          tc_account_check_origination (self->account, MCPTT_RIGHT_START_EMERGENCY, group));
}

gboolean
tc_client_clear_emergency (TcClient *self)
{
  gboolean cleared = mcptt_alerting_clear_emergency (self->alerting);

  run_effects (self, NULL);
  return cleared;
}

void
tc_client_set_position (TcClient *self, const McpttPosition *position)
{
  tc_reporter_set_position (self->reporter, position);
}
