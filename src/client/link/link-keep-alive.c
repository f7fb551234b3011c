/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Probes the server at intervals, to find out whether it can still be reached. */

#include "client/link/link-private.h"

#include <glib/gi18n.h>

#include "base/clock.h"

#define SHORTEST_STANDSTILL_S 10

static gboolean on_keep_alive_due (gpointer data);

/* Half the time passes between keep-alives, and a third waiting for the answer. */
void
tc_link_schedule_keep_alive (TcLink *self)
{
  self->awake_time = tc_clock_now ();
  if (self->account->keep_alive > 0)
    self->keep_alive_timer =
        g_timeout_add (self->account->keep_alive * 500, on_keep_alive_due, self);
}

/* The network may answer after a suspend as if nothing had happened, but it has given up on
 * whatever it tried to send meanwhile. */
static gboolean
lose_if_stood_still (TcLink *self)
{
  if (tc_clock_now () - self->awake_time
      < (gint64) MAX (self->account->keep_alive, SHORTEST_STANDSTILL_S) * G_USEC_PER_SEC)
    return FALSE;

  self->heard_time = self->awake_time;
  tc_link_lose (self, TC_STEP_CONNECT, _ ("This machine was suspended, or stood still."), NULL);
  return TRUE;
}

/* Any answer from the far end will do, even a refusal. */
static void
on_keep_alive_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcLink *self = data;

  g_clear_pointer (&self->keep_alive, tc_sip_dialog_free);
  if (lose_if_stood_still (self))
    return;

  if (tc_link_is_unreachable (result))
    {
      g_autofree char *failure = tc_result_describe (result);

      tc_link_lose (self, TC_STEP_CONNECT, failure, result);
      return;
    }

  /* Only a link that has lasted earns a quick retry: one that flaps keeps backing off. */
  if (self->state == TC_LINK_READY && tc_membership_is_complete (self->alias)
      && tc_membership_get_failure (self->groups) == NULL)
    tc_backoff_reset (&self->backoff);

  tc_link_schedule_keep_alive (self);
  tc_link_observe (self, result);
  if (tc_link_is_signed_on (self))
    self->heard_time = tc_clock_now ();
}

static gboolean
on_keep_alive_due (gpointer data)
{
  TcLink *self = data;
  g_auto (TcSipContent) content = { NULL };

  self->keep_alive_timer = 0;
  if (lose_if_stood_still (self))
    return G_SOURCE_REMOVE;
  self->keep_alive = tc_connection_new_dialog (self->connection, self->account->psi);
  tc_connection_compose (self->connection, &content, TC_SIP_OPTIONS, NULL, NULL, NULL);
  tc_sip_dialog_send (self->keep_alive, TC_SIP_OPTIONS, self->account->psi, &content,
                      self->account->keep_alive * 1000 / 3, on_keep_alive_result, self);
  return G_SOURCE_REMOVE;
}
