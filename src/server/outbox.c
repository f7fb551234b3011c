/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/outbox.h"

#include <glib/gi18n.h>

#include "base/backoff.h"
#include "base/program.h"

#define MAX_QUEUED 10000
#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 8000
#define FRESH_ONCE (30 * G_TIME_SPAN_SECOND)
#define FRESH_REPEATED (5 * G_TIME_SPAN_MINUTE)
/* A device that answers, but with an error each time, must still get the messages behind. */
#define MAX_ERRORS 3

typedef struct
{
  TcLetter *letter;
  gint64 queued;
  guint attempts;
  guint errors;
  char *id;
  TcDetour detour;
} Delivery;

struct _TcAttempt
{
  TcOutbox *outbox; /* NULL once it has lost interest */
  gboolean delivered;
};

struct _TcOutbox
{
  TcSipAgent *agent;
  char *mcptt_id;
  char *to;
  TcOutboxGapFunc on_gap;
  gpointer data;

  TcRoute route;
  GQueue queue;
  TcSipDialog *dialog; /* carries the head of the queue */
  TcAttempt *attempt;  /* or this does */
  guint retry_timer;
  TcBackoff backoff;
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

  if (delivery->detour.free_data != NULL)
    delivery->detour.free_data (delivery->detour.data);
  tc_letter_unref (delivery->letter);
  g_free (delivery->id);
  g_free (delivery);
}

static void on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data);

static gboolean
is_spent (const Delivery *delivery)
{
  gint64 age = g_get_monotonic_time () - delivery->queued;
  TcDeliveryMode mode = tc_letter_get_mode (delivery->letter);

  if (mode == TC_DELIVER_ONCE)
    return delivery->attempts > 0 || age > FRESH_ONCE;

  return mode == TC_DELIVER_WHILE_FRESH && age > FRESH_REPEATED;
}

static void
send_next (TcOutbox *self)
{
  Delivery *delivery;

  if (self->dialog != NULL || self->attempt != NULL || self->retry_timer != 0)
    return;

  while ((delivery = g_queue_peek_head (&self->queue)) != NULL && is_spent (delivery))
    delivery_free (g_queue_pop_head (&self->queue));
  if (delivery == NULL)
    return;

  if (delivery->attempts++ == 0 && delivery->detour.start != NULL)
    {
      self->attempt = g_new (TcAttempt, 1);
      *self->attempt = (TcAttempt){ self };
      delivery->detour.start (self->attempt, delivery->id, delivery->detour.data);
      return;
    }
  self->dialog = tc_letter_send (delivery->letter,
                                 &(TcEnvelope){ self->mcptt_id, self->to,
                                                tc_route_get_next_hop (&self->route, self->agent),
                                                delivery->id },
                                 on_result, self);
}

static gboolean
on_retry (gpointer data)
{
  TcOutbox *self = data;

  self->retry_timer = 0;
  send_next (self);
  return G_SOURCE_REMOVE;
}

void
tc_attempt_set_delivered (TcAttempt *self, gboolean delivered)
{
  self->delivered = delivered;
}

/* The outbox goes on from the main loop: we may be in the middle of freeing a call. */
void
tc_attempt_end (TcAttempt *self)
{
  TcOutbox *outbox = self->outbox;

  if (outbox != NULL)
    {
      if (self->delivered)
        delivery_free (g_queue_pop_head (&outbox->queue));
      outbox->attempt = NULL;
      outbox->retry_timer = g_timeout_add (0, on_retry, outbox);
    }

  g_free (self);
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
      if (!tc_backoff_is_active (&self->backoff))
        tc_program_say (_ ("%s is not taking messages. They are kept and tried again."), self->to);
      self->retry_timer = g_timeout_add (tc_backoff_next (&self->backoff), on_retry, self);
      return;
    }

  if (!tc_sip_result_is_success (result))
    {
      tc_program_say (_ ("A message for %s was refused with %u."), self->to, result->status);
      self->on_gap (self->data);
    }

  tc_backoff_reset (&self->backoff);
  delivery_free (g_queue_pop_head (&self->queue));
  send_next (self);
}

TcOutbox *
tc_outbox_new (TcSipAgent *agent, const char *mcptt_id, const char *to, TcOutboxGapFunc on_gap,
               gpointer data)
{
  TcOutbox *self = g_new (TcOutbox, 1);

  *self = (TcOutbox){ agent, g_strdup (mcptt_id), g_strdup (to), on_gap, data };
  self->backoff = (TcBackoff){ FIRST_RETRY_MS, LONGEST_RETRY_MS };
  return self;
}

static void
interrupt (TcOutbox *self)
{
  if (self->attempt != NULL)
    g_steal_pointer (&self->attempt)->outbox = NULL;
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  g_clear_pointer (&self->dialog, tc_sip_dialog_free);
}

void
tc_outbox_free (TcOutbox *self)
{
  interrupt (self);
  g_queue_clear_full (&self->queue, delivery_free);
  g_free (self->mcptt_id);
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
tc_outbox_push (TcOutbox *self, TcLetter *letter, const TcDetour *detour)
{
  Delivery *delivery = g_new (Delivery, 1);

  /* Only for a device that is not answering: one that is works its way through. */
  if (self->queue.length >= MAX_QUEUED && tc_backoff_is_active (&self->backoff))
    {
      delivery_free (g_queue_pop_nth (&self->queue, 1));
      self->on_gap (self->data);
    }

  *delivery = (Delivery){ .letter = tc_letter_ref (letter),
                          .queued = g_get_monotonic_time (),
                          .id = g_uuid_string_random (),
                          .detour = detour != NULL ? *detour : (TcDetour){ NULL } };
  g_queue_push_tail (&self->queue, delivery);
  send_next (self);
}
