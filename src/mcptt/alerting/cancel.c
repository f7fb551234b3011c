/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Cancelling an alert, and ending a group's state (12.1.1.2, 12.1.1.5). One such request is under
 * way at a time. */

#include "mcptt/alerting/private.h"

#include <glib/gi18n.h>

#include "mcptt/uri.h"

void
alerting_send_next_cancel (McpttAlerting *self)
{
  while (self->current == NULL && self->queue.head != NULL)
    {
      McpttRequest *request = self->queue.head->data;
      gboolean alert = request_half_is_pending (request, MCPTT_HALF_ALERT);
      gboolean group = request_half_is_pending (request, MCPTT_HALF_GROUP);

      if (!mcptt_request_is_pending (request))
        {
          alerting_finish (self, request);
          mcptt_request_unref (g_queue_pop_head (&self->queue));
          continue;
        }

      /* A cancellation must not overtake the alert that it cancels. */
      if (alert && alerting_is_own (self, request) && alerting_is_raising (self))
        return;

      for (guint i = 0; alert && alerting_is_own (self, request) && i < self->accepted_raises->len;
           i++)
        {
          McpttExchange *raise = self->accepted_raises->pdata[i];

          raise->in_doubt[MCPTT_HALF_ALERT] |=
              mcptt_uri_equal (raise->request->group, request->group);
        }

      /* Taken as 12.1.3.3, the two halves together would end our own alert. */
      if (alert && !alerting_is_own (self, request) && self->in_emergency)
        group = FALSE;

      self->current = alerting_send (self, request, alert ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT,
                                     group ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT);
    }
}

void
alerting_close_cancel (McpttAlerting *self, gboolean receipt_may_come, gint64 now)
{
  McpttExchange *exchange = g_steal_pointer (&self->current);
  McpttRequest *request = exchange->request;
  gboolean only_group_ended = !exchange->has_receipt && !exchange->in_call
                              && exchange->carries[MCPTT_HALF_GROUP]
                              && request->outcomes[MCPTT_HALF_GROUP] == MCPTT_OUTCOME_CONFIRMED
                              && !alerting_is_own (self, request);
  gboolean follow_up =
      (exchange->alert_overlooked || only_group_ended) && !exchange->in_doubt[MCPTT_HALF_ALERT];

  for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
    if (exchange->carries[half] && request_half_is_pending (request, half)
        && !(half == MCPTT_HALF_ALERT && follow_up))
      mcptt_request_decide (request, half, MCPTT_OUTCOME_UNCONFIRMED,
                            _ ("The server accepted the request, but has not confirmed the end."));

  if (receipt_may_come && !exchange->has_receipt)
    {
      exchange->deadline = now + MCPTT_LATE_RECEIPT_WAIT;
      g_ptr_array_add (self->overdue, exchange);
    }
  else
    exchange_free (exchange);
}

void
alerting_confirm (McpttAlerting *self, McpttRequest *request, McpttHalf half)
{
  mcptt_request_decide (request, half, MCPTT_OUTCOME_CONFIRMED, NULL);
  if (half == MCPTT_HALF_ALERT && alerting_is_own (self, request))
    alerting_end_own_alert (self, request->group);
  if (half == MCPTT_HALF_GROUP)
    alerting_end_own_call (self, request->group);
}

void
alerting_grant (McpttAlerting *self, const McpttExchange *exchange, McpttHalf half)
{
  if (!exchange->carries[half] || exchange->in_doubt[half]
      || exchange->request->outcomes[half] == MCPTT_OUTCOME_CONFIRMED)
    return;

  alerting_emit (self,
                 half == MCPTT_HALF_ALERT ? MCPTT_EFFECT_ALERT_ENDED : MCPTT_EFFECT_GROUP_CHANGED,
                 exchange->request);
  alerting_confirm (self, exchange->request, half);
}

void
alerting_fail_queue (McpttAlerting *self, const char *reason)
{
  for (GList *l = self->queue.head; l != NULL; l = l->next)
    mcptt_request_decide_pending (l->data, MCPTT_OUTCOME_FAILED, reason);
}

/* Whether a refusal of the user's own cancellation says that there is no alert to cancel. A proxy
 * that finds no server sends 404 too, so that counts only if the alert may have ended already. */
static gboolean
says_no_alert (McpttAlerting *self, const McpttExchange *exchange, const McpttResponse *response)
{
  if (!exchange->carries[MCPTT_HALF_ALERT] || exchange->in_doubt[MCPTT_HALF_ALERT]
      || !alerting_is_own (self, exchange->request))
    return FALSE;

  if (response->info != NULL)
    return response->info->alert == MCPTT_FLAG_FALSE;

  return response->status == 404 && !response->has_warning
         && mcptt_uris_contain (self->doubted_groups, exchange->request->group);
}

static char *
explain_refusal (McpttAlerting *self, const McpttExchange *exchange, const McpttResponse *response)
{
  if (!exchange->carries[MCPTT_HALF_ALERT] || alerting_is_own (self, exchange->request)
      || response->has_warning)
    return g_strdup (response->cause);
  if (response->status == 409)
    return g_strdup (_ ("It has been raised again since, so the server did not cancel it."));
  if (response->status == 404)
    return g_strdup (_ ("The server finds no such alert (404). It may have ended, or this server "
                        "may not let one user cancel another’s."));

  return g_strdup (response->cause);
}

void
alerting_on_cancel_response (McpttAlerting *self, const McpttResponse *response, gint64 now)
{
  McpttExchange *exchange = self->current;
  McpttRequest *request = exchange->request;
  McpttOutcome outcome = response_get_outcome (response);
  g_autofree char *cause = explain_refusal (self, exchange, response);

  exchange->answered = TRUE;
  if (alerting_is_own (self, request))
    self->echo_deadline = now + MCPTT_LATE_RECEIPT_WAIT;
  request->status = response->status;

  if (outcome != MCPTT_OUTCOME_REFUSED && exchange->overtaken_by != NULL)
    alerting_start_raise (self, exchange->overtaken_by);

  if (outcome == MCPTT_OUTCOME_CONFIRMED)
    {
      /* In a call the 2xx is the confirmation, but for an alert whose INFO is to follow
       * (6.2.8.1.4). */
      if (exchange->in_call)
        {
          exchange->has_receipt |= !response->info_follows || !exchange->carries[MCPTT_HALF_ALERT];
          for (McpttHalf half = response->info_follows ? MCPTT_HALF_GROUP : MCPTT_HALF_ALERT;
               half < MCPTT_N_HALVES; half++)
            alerting_grant (self, exchange, half);
        }

      if (exchange->carries[MCPTT_HALF_ALERT] && !exchange->in_doubt[MCPTT_HALF_ALERT]
          && alerting_is_own (self, request)
          && mcptt_uris_contain (self->own_groups, request->group))
        mcptt_uris_add (self->doubted_groups, request->group);

      exchange->deadline = now + MCPTT_RECEIPT_WAIT;
      return;
    }

  if (says_no_alert (self, exchange, response))
    alerting_grant (self, exchange, MCPTT_HALF_ALERT);

  /* A refusal that speaks of the group alone leaves the alert to a plain cancellation. */
  exchange->alert_overlooked =
      exchange->carries[MCPTT_HALF_GROUP] && !exchange->in_doubt[MCPTT_HALF_ALERT]
      && !alerting_is_own (self, request) && response->info != NULL
      && response->info->emergency == MCPTT_FLAG_TRUE && response->info->alert == MCPTT_FLAG_ABSENT;

  /* The body of a refusal says what still holds, but 12.1.3.2 says so of no alert too. */
  if (self->in_emergency && exchange->carries[MCPTT_HALF_ALERT] && alerting_is_own (self, request)
      && response->info != NULL && response->info->alert == MCPTT_FLAG_TRUE)
    alerting_hold_own_alert (self, request->group);

  for (McpttHalf half = exchange->alert_overlooked ? MCPTT_HALF_GROUP : MCPTT_HALF_ALERT;
       half < MCPTT_N_HALVES; half++)
    if (exchange->carries[half] && request_half_is_pending (request, half))
      mcptt_request_decide (request, half, outcome, cause);

  /* Sent minutes after they were asked for, the others could end what has happened since. */
  if (outcome == MCPTT_OUTCOME_FAILED)
    alerting_fail_queue (self, _ ("The server is not answering, so nothing was sent."));

  alerting_close_cancel (self, outcome == MCPTT_OUTCOME_FAILED, now);
}
