/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/attempt.h"

/* An INVITE may ring for minutes. After this long, the MESSAGE goes as well. */
#define CALL_WAIT_MS 2000

/* It is counted, because a call may hold on to it after its owner has lost interest. */
struct _TcAttempt
{
  TcSender *sender;
  const TcReader *reader;
  const TcTarget *target;
  TcSipClientResultFunc on_result;
  gpointer data;

  TcSipClientTransaction *transaction;

  /* While it waits for the call. */
  TcNotification *notification;
  guint timer;
  gboolean is_confirmed;
};

void
tc_attempt_abandon (TcAttempt *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->transaction, tc_sip_client_transaction_abandon);
  g_clear_pointer (&self->notification, tc_notification_free);
  g_rc_box_release (self);
}

static void
complete (const TcSipResult *result, gpointer attempt)
{
  TcAttempt *self = attempt;
  TcSipClientResultFunc on_result = self->on_result;
  gpointer data = self->data;

  self->transaction = NULL;
  tc_attempt_abandon (self);
  on_result (result, data);
}

static void
send_message (TcAttempt *self, const TcNotification *notification)
{
  TcSender *sender = self->sender;
  g_auto (TcSipContent) content = { NULL };
  TcSipOutgoingMessage message = {
    .uri = self->target->uri,
    .from = sender->psi,
    .to = self->target->to,
    .next_hop = tc_route_get_next_hop (&self->target->route, sender->agent),
    .content = &content,
  };

  tc_notification_write_from_template (notification, sender->psi, self->reader->user,
                                       &sender->template, &content);
  self->transaction =
      tc_sip_client_transactions_send (sender->transactions, &message, complete, self);
}

static gboolean
on_call_over (gpointer data)
{
  TcAttempt *self = data;

  self->timer = 0;
  if (self->is_confirmed)
    complete (&(TcSipResult){ .status = 200 }, self);
  else
    send_message (self, self->notification);

  return G_SOURCE_REMOVE;
}

TcAttempt *
tc_attempt_start (TcSender *sender, const TcReader *reader, const TcTarget *target,
                  const TcNotification *notification, gboolean may_use_call,
                  TcSipClientResultFunc on_result, gpointer data)
{
  TcAttempt *self = g_rc_box_new (TcAttempt);

  *self = (TcAttempt){
    .sender = sender, .reader = reader, .target = target, .on_result = on_result, .data = data
  };

  if (may_use_call && sender->send_in_call (reader, notification, self, sender->call_data))
    {
      g_rc_box_acquire (self);
      self->notification = tc_notification_copy (notification);
      self->timer = g_timeout_add (CALL_WAIT_MS, on_call_over, self);
    }
  else
    send_message (self, notification);

  return self;
}

void
tc_attempt_confirm (TcAttempt *self)
{
  self->is_confirmed = TRUE;
}

/* The attempt goes on from the main loop, since the call may be in the middle of ending. */
void
tc_attempt_leave_call (TcAttempt *self)
{
  if (self->timer != 0)
    {
      g_source_remove (self->timer);
      self->timer = g_idle_add_full (G_PRIORITY_HIGH, on_call_over, self, NULL);
    }

  g_rc_box_release (self);
}
