/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server.h"

#define FIRST_RETRY MILLISECONDS (500)
#define LONGEST_RETRY SECONDS (8)
#define FRESH_ONCE SECONDS (30)

static void send_next (gpointer data);

static void
on_heard (Transaction *transaction)
{
  Delivery *delivery = transaction->data;

  transaction->status = 200;
  delivery->outbox->hear (delivery, delivery->outbox->station);
}

static void
on_result (Transaction *transaction)
{
  Outbox *outbox = ((Delivery *) transaction->data)->outbox;

  if (transaction->timed_out)
    {
      outbox->retry_delay = CLAMP (2 * outbox->retry_delay, FIRST_RETRY, LONGEST_RETRY);
      world_schedule (outbox->link->world, outbox->retry_delay, send_next, outbox);
      return;
    }

  outbox->retry_delay = 0;
  g_queue_pop_head (&outbox->queue);
  send_next (outbox);
}

static void
send_next (gpointer data)
{
  Outbox *outbox = data;
  Delivery *next;

  while ((next = g_queue_peek_head (&outbox->queue)) != NULL && next->once
         && (next->attempts > 0 || outbox->link->world->now - next->queued > FRESH_ONCE))
    g_queue_pop_head (&outbox->queue);

  outbox->busy = next != NULL;
  if (next != NULL)
    {
      next->attempts++;
      link_send (outbox->link, (Transaction){ next->body, on_heard, on_result, next });
    }
}

static void
push (Server *self, guint user, McpttInfo info, Alert *alert, gboolean once)
{
  Outbox *outbox = &self->outboxes[user];
  Delivery *delivery = world_alloc (self->world, sizeof *delivery);

  info.request_uri = user_ids[user];
  *delivery = (Delivery){ outbox, network_encode (&info), alert, once, self->world->now };
  g_queue_push_tail (&outbox->queue, delivery);
  if (!outbox->busy)
    send_next (outbox);
}

static void
apply (Server *self, guint sender, guint group, const char *originated_by, McpttIndicators change)
{
  Alert **standing =
      &self->standing[group][originated_by != NULL ? find_user (originated_by) : sender];
  McpttInfo news = { .calling_user = user_ids[sender],
                     .calling_group = group_ids[group],
                     .originated_by = change.alert == MCPTT_FLAG_FALSE ? originated_by : NULL,
                     .alert = change.alert,
                     .emergency = change.emergency };
  Alert *raised = NULL;

  if (change.alert == MCPTT_FLAG_TRUE)
    {
      raised = world_alloc (self->world, sizeof *raised);
      g_snprintf (raised->id, sizeof raised->id, "%u", self->alerts->len);
      g_ptr_array_add (self->alerts, raised);
      raised->repeats = *standing;
      *standing = raised;
    }
  else if (change.alert == MCPTT_FLAG_FALSE)
    for (; *standing != NULL; *standing = (*standing)->repeats)
      (*standing)->ended = TRUE;

  if (change.emergency != MCPTT_FLAG_ABSENT)
    self->in_emergency[group] = change.emergency == MCPTT_FLAG_TRUE;

  for (guint user = 0; mcptt_info_has_indicator (&news) && user < N_STATIONS; user++)
    if (user != sender || raised == NULL)
      push (self, user, news, raised, FALSE);
}

McpttIndicators
server_handle (Server *self, guint sender, Transaction *transaction)
{
  const McpttInfo *info = transaction->body->info;
  guint group = find_group (info->request_uri);
  McpttVerdict verdict =
      mcptt_control_decide (&(McpttFacts){ .alert = info->alert,
                                           .emergency = info->emergency,
                                           .has_originated_by = info->originated_by != NULL,
                                           .has_icsi = TRUE,
                                           .rights = self->rights[sender][group],
                                           .is_member = TRUE,
                                           .has_alert = self->standing[group][sender] != NULL,
                                           .in_emergency = self->in_emergency[group] });
  McpttInfo receipt = { .alert = verdict.receipt.alert,
                        .emergency = verdict.receipt.emergency,
                        .client_id = info->client_id };

  network_trace (self->world, "server", verdict.status == 200 ? "accepts" : "refuses", info);
  transaction->status = verdict.status;
  if (verdict.status != 200)
    {
      transaction->refusal = network_encode (&(McpttInfo){ .alert = verdict.refusal.alert,
                                                           .emergency = verdict.refusal.emergency })
                                 ->info;
      return verdict.change;
    }

  apply (self, sender, group, info->originated_by, verdict.change);

  if (verdict.receipt_kind == MCPTT_RECEIPT_ALERT)
    receipt.alert_rcvd = MCPTT_FLAG_TRUE;
  if (verdict.receipt_kind == MCPTT_RECEIPT_EMERGENCY)
    receipt.emergency_rcvd = MCPTT_FLAG_TRUE;
  if (verdict.receipt_kind != MCPTT_RECEIPT_NONE)
    push (self, sender, receipt, NULL, TRUE);

  return verdict.change;
}

void
server_start_emergency (Server *self, guint sender, guint group)
{
  world_trace (self->world, "server starts an emergency on %s", group_ids[group]);
  apply (self, sender, group, NULL, (McpttIndicators){ .emergency = MCPTT_FLAG_TRUE });
}

gboolean
server_has_ended (Server *self, const char *alert_id)
{
  return ((Alert *) self->alerts->pdata[g_ascii_strtoull (alert_id, NULL, 10)])->ended;
}

void
server_clear (Server *self)
{
  for (guint user = 0; user < N_STATIONS; user++)
    g_queue_clear (&self->outboxes[user].queue);
  g_ptr_array_unref (self->alerts);
}
