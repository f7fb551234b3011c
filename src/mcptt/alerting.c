/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Takes the machine's events, and passes each to the part in alerting/ that it is for. */

#include "mcptt/alerting.h"

#include <glib/gi18n.h>

#include "mcptt/alerting/private.h"
#include "mcptt/uri.h"

/* Ends every event: moves the queue on as far as it goes. */
static void
settle (McpttAlerting *self, gint64 now)
{
  if (self->current != NULL && self->current->answered)
    {
      /* The end of an imminent peril has no receipt. */
      if (self->current->has_receipt
          || self->current->request->outcomes[MCPTT_HALF_PERIL] == MCPTT_OUTCOME_CONFIRMED)
        alerting_close_cancel (self, FALSE, now);
      else if (!mcptt_request_is_pending (self->current->request))
        alerting_finish (self, self->current->request);
    }

  alerting_send_next_cancel (self);
  alerting_report_own_state (self);
}

void
mcptt_alerting_submit (McpttAlerting *self, McpttRequest *request)
{
  if (!mcptt_request_is_pending (request))
    alerting_finish (self, request);
  else if (request->command == MCPTT_COMMAND_RAISE || request->command == MCPTT_COMMAND_CALL)
    alerting_start_raise (self, request);
  else
    g_queue_push_tail (&self->queue, mcptt_request_ref (request));

  alerting_send_next_cancel (self);
  alerting_report_own_state (self);
}

void
mcptt_alerting_on_response (McpttAlerting *self, guint message_id, const McpttResponse *response,
                            gint64 now)
{
  if (self->current != NULL && self->current->id == message_id)
    alerting_on_cancel_response (self, response, now);

  for (guint i = 0; i < self->raises->len; i++)
    if (((McpttExchange *) self->raises->pdata[i])->id == message_id)
      {
        alerting_on_raise_response (self, i, response, now);
        break;
      }

  settle (self, now);
}

/* A notification says that it has ended, whoever ended it. */
static void
on_ended (McpttAlerting *self, McpttHalf half, const char *group, const char *user)
{
  for (GList *l = self->queue.head; l != NULL; l = l->next)
    {
      McpttRequest *request = l->data;

      if (!request_half_is_pending (request, half)
          || !request_concerns (request, half, group, user))
        continue;

      /* The echo of an own cancellation is older than the raise that followed it. */
      if (half == MCPTT_HALF_ALERT && alerting_is_own (self, request)
          && (alerting_is_raising (self)
              || (self->current != NULL && self->current->request == request
                  && self->current->in_doubt[half])))
        mcptt_request_decide (request, half, MCPTT_OUTCOME_CONFIRMED, NULL);
      else
        alerting_confirm (self, request, half);
    }

  for (guint i = 0; i < self->overdue->len; i++)
    {
      McpttExchange *exchange = self->overdue->pdata[i];

      if (exchange->carries[half] && !exchange->in_doubt[half]
          && request_concerns (exchange->request, half, group, user))
        alerting_confirm (self, exchange->request, half);
    }
}

/* Whether the user has cancelled their own alert elsewhere. A server may also echo a cancellation
 * of ours, and that echo can be older than the alert that we have raised since. */
static gboolean
is_from_another_device (McpttAlerting *self, const McpttNotice *notice, gint64 now)
{
  const char *client_id = notice->info->client_id;

  if (!mcptt_uri_equal (notice->user, self->own_id))
    return FALSE;

  if (client_id != NULL)
    return g_ascii_strcasecmp (client_id, self->client_id) != 0;

  return notice->ends_last_press
         || (now >= self->echo_deadline
             && (self->current == NULL || !alerting_is_own (self, self->current->request)));
}

static void
on_notification (McpttAlerting *self, const McpttNotice *notice, gint64 now)
{
  if (notice->alert == MCPTT_ALERT_NEWS_RAISED)
    alerting_on_raised_again (self, MCPTT_HALF_ALERT, notice);
  else if (notice->alert == MCPTT_ALERT_NEWS_CANCELLED)
    {
      on_ended (self, MCPTT_HALF_ALERT, notice->group, notice->user);

      for (guint i = 0; i < self->raises->len; i++)
        {
          McpttExchange *raise = self->raises->pdata[i];

          raise->ended_since |=
              exchange_has_sure_receipt (raise)
              && request_concerns (raise->request, MCPTT_HALF_ALERT, notice->group, notice->user);
        }

      /* 12.1.1.3 step 2b */
      if (mcptt_uri_equal (notice->info->originated_by, self->own_id)
          || is_from_another_device (self, notice, now))
        alerting_end_own_alert (self, notice->group);
    }

  if (notice->emergency == MCPTT_FLAG_TRUE)
    alerting_on_raised_again (self, MCPTT_HALF_GROUP, notice);
  else if (notice->emergency == MCPTT_FLAG_FALSE)
    {
      on_ended (self, MCPTT_HALF_GROUP, notice->group, NULL);
      alerting_end_own_call (self, notice->group);
    }

  if (notice->imminent_peril == MCPTT_FLAG_TRUE)
    alerting_on_raised_again (self, MCPTT_HALF_PERIL, notice);
  else if (notice->imminent_peril == MCPTT_FLAG_FALSE)
    on_ended (self, MCPTT_HALF_PERIL, notice->group, NULL);
}

static void
forget_expired (GPtrArray *exchanges, gint64 now)
{
  while (exchanges->len > 0 && ((McpttExchange *) exchanges->pdata[0])->deadline <= now)
    g_ptr_array_remove_index (exchanges, 0);
}

void
mcptt_alerting_on_sent_in_call (McpttAlerting *self, guint message_id)
{
  if (self->current != NULL && self->current->id == message_id)
    self->current->in_call = TRUE;
}

void
mcptt_alerting_on_info (McpttAlerting *self, const char *group, const McpttInfo *info, gint64 now)
{
  alerting_on_receipt (
      self,
      &(McpttInfo){ .calling_group = group, .alert = info->alert, .alert_rcvd = MCPTT_FLAG_TRUE },
      TRUE, now);
  settle (self, now);
}

void
mcptt_alerting_on_notice (McpttAlerting *self, const McpttNotice *notice, gint64 now)
{
  forget_expired (self->overdue, now);
  forget_expired (self->accepted_raises, now);

  if (notice->kind == MCPTT_NOTICE_RECEIPT)
    alerting_on_receipt (self, notice->info, FALSE, now);
  else if (notice->kind == MCPTT_NOTICE_EMERGENCY)
    on_notification (self, notice, now);

  settle (self, now);
}

void
mcptt_alerting_on_time (McpttAlerting *self, gint64 now)
{
  gint64 deadline = mcptt_alerting_get_deadline (self);

  if (deadline != 0 && deadline <= now)
    alerting_close_cancel (self, TRUE, now);

  settle (self, now);
}

void
mcptt_alerting_abandon (McpttAlerting *self)
{
  const McpttResponse none = { .cause = _ ("The desk closed before the server answered.") };

  while (self->raises->len > 0)
    alerting_on_raise_response (self, 0, &none, 0);

  if (self->current != NULL && self->current->answered)
    alerting_close_cancel (self, FALSE, 0);
  alerting_fail_queue (self, none.cause);
  g_clear_pointer (&self->current, exchange_free);
  settle (self, 0);
}

McpttAlerting *
mcptt_alerting_new (const char *own_id, const char *client_id)
{
  McpttAlerting *self = g_new0 (McpttAlerting, 1);

  self->own_id = g_strdup (own_id);
  self->client_id = g_strdup (client_id);
  self->own_groups = g_ptr_array_new_with_free_func (g_free);
  self->doubted_groups = g_ptr_array_new_with_free_func (g_free);
  self->reported_mea = MCPTT_MEA_NO_ALERT;
  self->raises = g_ptr_array_new_with_free_func (exchange_free);
  self->accepted_raises = g_ptr_array_new_with_free_func (exchange_free);
  self->overdue = g_ptr_array_new_with_free_func (exchange_free);
  return self;
}

void
mcptt_alerting_free (McpttAlerting *self)
{
  g_queue_clear_full (&self->effects, (GDestroyNotify) mcptt_effect_free);
  g_queue_clear_full (&self->queue, (GDestroyNotify) mcptt_request_unref);
  g_clear_pointer (&self->current, exchange_free);
  g_ptr_array_unref (self->overdue);
  g_ptr_array_unref (self->raises);
  g_ptr_array_unref (self->accepted_raises);
  g_free (self->emergency_call);
  g_ptr_array_unref (self->own_groups);
  g_ptr_array_unref (self->doubted_groups);
  g_free (self->client_id);
  g_free (self->own_id);
  g_free (self);
}

gint64
mcptt_alerting_get_deadline (McpttAlerting *self)
{
  return self->current != NULL ? self->current->deadline : 0;
}

McpttEffect *
mcptt_alerting_take_effect (McpttAlerting *self)
{
  return g_queue_pop_head (&self->effects);
}

void
mcptt_effect_free (McpttEffect *effect)
{
  g_clear_pointer (&effect->request, mcptt_request_unref);
  g_free (effect);
}
