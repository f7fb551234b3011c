/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/outbox.h"

#include <glib/gi18n.h>

#include "base/program.h"

#define MAX_QUEUED 10000
#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 8000
#define FRESHNESS (30 * G_TIME_SPAN_SECOND)
/* A device that answers, but with an error each time, must still get the messages behind. */
#define MAX_ERRORS 3

typedef struct
{
  TcSipContent content;
  TcDeliveryMode mode;
  gint64 queued;
  guint attempts;
  guint errors;
} Delivery;

struct _TcOutbox
{
  TcSipAgent *agent;
  char *from;
  char *to;
  TcOutboxGapFunc on_gap;
  gpointer data;

  TcRoute route;
  GQueue queue;
  TcSipDialog *dialog; /* carries the head of the queue */
  guint retry_timer;
  guint retry_delay_ms;
  gboolean has_gap;
};

TcSipAddress
tc_route_get_next_hop (const TcRoute *self, TcSipAgent *agent)
{
  TcSipAddress connection = self->address;

  connection.port = self->connection_port;
  return connection.port != 0 && tc_sip_agent_is_connected (agent, &connection) ? connection
                                                                                : self->address;
}

static void
delivery_free (gpointer data)
{
  Delivery *delivery = data;

  tc_sip_content_clear (&delivery->content);
  g_free (delivery);
}

static void on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data);

static gboolean
is_spent (const Delivery *delivery)
{
  return delivery->mode == TC_DELIVER_ONCE
         && (delivery->attempts > 0 || g_get_monotonic_time () - delivery->queued > FRESHNESS);
}

static void
send_next (TcOutbox *self)
{
  TcSipAddress next_hop;
  Delivery *delivery;

  if (self->dialog != NULL || self->retry_timer != 0)
    return;

  while ((delivery = g_queue_peek_head (&self->queue)) != NULL && is_spent (delivery))
    delivery_free (g_queue_pop_head (&self->queue));
  if (delivery == NULL)
    return;

  delivery->attempts++;
  next_hop = tc_route_get_next_hop (&self->route, self->agent);
  self->dialog = tc_sip_dialog_new (self->agent, self->from, self->to, &next_hop);
  tc_sip_dialog_send (self->dialog, TC_SIP_MESSAGE, self->to, &delivery->content,
                      TC_SIP_FULL_TIMEOUT, on_result, self);
}

static gboolean
on_retry (gpointer data)
{
  TcOutbox *self = data;

  self->retry_timer = 0;
  send_next (self);
  return G_SOURCE_REMOVE;
}

static gboolean
is_worth_repeating (Delivery *delivery, guint status)
{
  if (status == 0 || status == 408 || status == 480 || status == 503 || status == 504)
    return TRUE;

  return status / 100 == 5 && ++delivery->errors < MAX_ERRORS;
}

static void
on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcOutbox *self = data;

  g_clear_pointer (&self->dialog, tc_sip_dialog_free);

  if (is_worth_repeating (g_queue_peek_head (&self->queue), result->status))
    {
      if (self->retry_delay_ms == 0)
        tc_program_say (_("%s is not taking messages. They are kept and tried again."), self->to);
      self->retry_delay_ms = CLAMP (2 * self->retry_delay_ms, FIRST_RETRY_MS, LONGEST_RETRY_MS);
      self->retry_timer = g_timeout_add (self->retry_delay_ms, on_retry, self);
      return;
    }

  if (!tc_sip_result_is_success (result))
    tc_program_say (_("A message for %s was refused with %u."), self->to, result->status);

  self->retry_delay_ms = 0;
  delivery_free (g_queue_pop_head (&self->queue));
  send_next (self);

  if (self->has_gap && self->queue.length == 0)
    {
      self->has_gap = FALSE;
      self->on_gap (self->data);
    }
}

TcOutbox *
tc_outbox_new (TcSipAgent *agent, const char *from, const char *to, TcOutboxGapFunc on_gap,
               gpointer data)
{
  TcOutbox *self = g_new (TcOutbox, 1);

  *self = (TcOutbox){ agent, g_strdup (from), g_strdup (to), on_gap, data };
  return self;
}

static void
interrupt (TcOutbox *self)
{
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  g_clear_pointer (&self->dialog, tc_sip_dialog_free);
}

void
tc_outbox_free (TcOutbox *self)
{
  interrupt (self);
  g_queue_clear_full (&self->queue, delivery_free);
  g_free (self->from);
  g_free (self->to);
  g_free (self);
}

void
tc_outbox_set_route (TcOutbox *self, const TcRoute *route, gboolean restart)
{
  self->route = *route;
  if (restart || self->retry_timer != 0)
    interrupt (self);
  send_next (self);
}

void
tc_outbox_push (TcOutbox *self, const TcSipContent *content, TcDeliveryMode mode)
{
  Delivery *delivery = g_new (Delivery, 1);

  /* Only for a device that is not answering: one that is works its way through. */
  if (self->queue.length >= MAX_QUEUED && self->retry_delay_ms != 0)
    {
      delivery_free (g_queue_pop_nth (&self->queue, 1));
      self->has_gap = TRUE;
    }

  *delivery = (Delivery){ .mode = mode, .queued = g_get_monotonic_time () };
  tc_sip_content_append (&delivery->content, content);
  g_queue_push_tail (&self->queue, delivery);
  send_next (self);
}
