/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Raising an alert, and starting a call (12.1.1.1). */

#include "mcptt/alerting/private.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/uri.h"

/* The server may deliver a press again, and a cancellation that names it still means that press. */
static gboolean
is_overtaken (const McpttRequest *request, McpttHalf half, const McpttNotice *notice)
{
  if (half != MCPTT_HALF_ALERT)
    return request_concerns (request, half, notice->group, NULL);

  return request_concerns (request, half, notice->group, notice->user)
         && (notice->alert_id == NULL || g_strcmp0 (notice->alert_id, request->alert_id) != 0);
}

void
alerting_on_raised_again (McpttAlerting *self, McpttHalf half, const McpttNotice *notice)
{
  g_autoptr (GPtrArray) awaiting = alerting_list_awaiting (self);

  if (self->current != NULL && self->current->has_receipt)
    g_ptr_array_add (awaiting, self->current);

  for (guint i = 0; i < awaiting->len; i++)
    {
      McpttExchange *exchange = awaiting->pdata[i];

      exchange->in_doubt[half] |= is_overtaken (exchange->request, half, notice);
    }

  for (GList *l = self->queue.head; l != NULL; l = l->next)
    {
      McpttRequest *request = l->data;
      gboolean sent = self->current != NULL && self->current->request == request
                      && self->current->carries[half];

      if (!sent && request_half_is_pending (request, half) && is_overtaken (request, half, notice))
        mcptt_request_decide (
            request, half, MCPTT_OUTCOME_FAILED,
            _ ("It was raised again while this request waited, so nothing was sent."));
    }
}

/* Whether the server, should it get @exchange after a raise on @group, would end that alert. */
static gboolean
could_end_own_alert (McpttAlerting *self, const McpttExchange *exchange, const char *group)
{
  return !exchange->answered && exchange->carries[MCPTT_HALF_ALERT]
         && mcptt_uri_equal (exchange->request->group, group)
         && (alerting_is_own (self, exchange->request) || exchange->carries[MCPTT_HALF_GROUP]);
}

void
alerting_start_raise (McpttAlerting *self, McpttRequest *request)
{
  gboolean alert = request->command == MCPTT_COMMAND_RAISE
                   || request_half_is_pending (request, MCPTT_HALF_ALERT);
  McpttExchange *exchange;

  if (alert)
    {
      alerting_on_raised_again (self, MCPTT_HALF_ALERT,
                                &(McpttNotice){ .group = request->group, .user = self->own_id });
      mcptt_uris_remove (self->doubted_groups, request->group);
      if (self->current != NULL && self->current->overtaken_by == NULL
          && could_end_own_alert (self, self->current, request->group))
        {
          self->current->overtaken_by =
              mcptt_request_new (MCPTT_COMMAND_RAISE, request->group, self->own_id);
          self->current->overtaken_by->finished = TRUE;
        }
    }

  if (alert || request->emergency == MCPTT_FLAG_TRUE)
    alerting_set_emergency (self, TRUE);

  exchange = alerting_send (self, request, alert ? MCPTT_FLAG_TRUE : MCPTT_FLAG_ABSENT,
                            request->emergency);
  exchange->in_call = request->command == MCPTT_COMMAND_CALL;
  g_ptr_array_add (self->raises, exchange);
}

gboolean
exchange_has_sure_receipt (const McpttExchange *raise)
{
  return raise->has_receipt && !raise->in_call && !raise->in_doubt[MCPTT_HALF_ALERT];
}

void
alerting_on_raise_response (McpttAlerting *self, guint index, const McpttResponse *response,
                            gint64 now)
{
  McpttExchange *exchange = g_ptr_array_steal_index (self->raises, index);
  McpttRequest *request = exchange->request;
  /* The receipt proves that the alert arrived, though every 200 was lost. */
  gboolean proven = response_get_outcome (response) == MCPTT_OUTCOME_FAILED
                    && exchange_has_sure_receipt (exchange);
  McpttOutcome outcome = proven ? MCPTT_OUTCOME_CONFIRMED : response_get_outcome (response);
  gboolean accepted = outcome == MCPTT_OUTCOME_CONFIRMED;
  gboolean more_to_come = exchange->in_call
                              ? accepted && response->info_follows
                              : outcome != MCPTT_OUTCOME_REFUSED && !exchange->has_receipt;

  if (accepted && response->info_follows
      && (exchange->carries[MCPTT_HALF_ALERT] || exchange->carries[MCPTT_HALF_PERIL]))
    mcptt_request_decide (
        request, exchange->carries[MCPTT_HALF_ALERT] ? MCPTT_HALF_ALERT : MCPTT_HALF_GROUP,
        MCPTT_OUTCOME_REFUSED, _ ("The server granted the call, but not all that came with it."));
  else if (accepted && exchange->carries[MCPTT_HALF_ALERT] && !exchange->ended_since)
    alerting_hold_own_alert (self, request->group);
  else if (exchange->ended_since)
    alerting_leave_emergency_if_idle (self);

  request->status = response->status;
  mcptt_request_decide_pending (request, outcome, proven ? NULL : response->cause);

  if (request->outcomes[MCPTT_HALF_GROUP] == MCPTT_OUTCOME_CONFIRMED
      && (exchange->carries[MCPTT_HALF_GROUP] || exchange->carries[MCPTT_HALF_PERIL]))
    {
      if (exchange->carries[MCPTT_HALF_GROUP])
        tc_text_set (&self->emergency_call, request->group);
      alerting_emit (self, MCPTT_EFFECT_GROUP_CHANGED, request);
    }

  alerting_finish (self, request);

  exchange->deadline = now + MCPTT_LATE_RECEIPT_WAIT;
  if (more_to_come && exchange->carries[MCPTT_HALF_ALERT])
    g_ptr_array_add (self->accepted_raises, exchange);
  else
    exchange_free (exchange);
}

static gboolean
has_id (gconstpointer exchange, gconstpointer message_id)
{
  return ((const McpttExchange *) exchange)->id == GPOINTER_TO_UINT (message_id);
}

gboolean
mcptt_alerting_awaits_receipt (McpttAlerting *self, guint message_id)
{
  guint index = 0;

  if (g_ptr_array_find_with_equal_func (self->raises, GUINT_TO_POINTER (message_id), has_id,
                                        &index))
    return !exchange_has_sure_receipt (self->raises->pdata[index]);

  return g_ptr_array_find_with_equal_func (self->accepted_raises, GUINT_TO_POINTER (message_id),
                                           has_id, NULL);
}
