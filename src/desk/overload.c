/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/overload.h"

#include <glib/gi18n.h>

/* A burst that overflows the socket is sent again by itself, which serves it better than a refusal.
 * Only when that has gone on for so many seconds do the repeats themselves become the load. */
#define SECONDS_BEHIND 3
/* Longer than the wait that we ask for, so that the end is not told while senders are waiting. */
#define REPORT_INTERVAL_S (TC_OVERLOAD_RETRY_AFTER_S + 1)

struct _TcOverload
{
  TcJournal *journal;
  TcBoard *board;
  guint max_alerts;

  gint64 last_look;
  guint32 dropped;
  guint seconds_behind;

  TcReason cause;
  guint refused; /* since the last report */
  guint timer;
};

static void
report (TcOverload *self)
{
  TcEvent event = { .kind = TC_EVENT_OVERLOAD, .count = self->refused };

  if (self->refused > 0)
    {
      event.reason = self->cause;
      event.text = self->cause == TC_REASON_ARRIVING_TOO_FAST
                       ? _ ("They are arriving faster than this desk can take them.")
                       : _ ("The board is full. Acknowledge those that have ended, and cancel or "
                            "close others.");
    }

  tc_journal_append (self->journal, &event);
  self->refused = 0;
}

static gboolean
is_full (TcOverload *self)
{
  return g_list_model_get_n_items (tc_board_get_incidents (self->board))
             - tc_board_get_state (self->board)->ended
         >= self->max_alerts;
}

static gboolean
on_report_due (gpointer data)
{
  TcOverload *self = data;

  if (self->refused == 0 && is_full (self))
    return G_SOURCE_CONTINUE;

  if (self->refused == 0)
    self->timer = 0;

  report (self);
  return self->timer != 0;
}

static gboolean
is_behind (TcOverload *self, TcSipMessage *alert)
{
  gint64 since = g_get_monotonic_time () - self->last_look;

  if (since >= G_TIME_SPAN_SECOND)
    {
      TcSipQueue queue = tc_sip_message_inspect_queue (alert);
      self->seconds_behind = queue.dropped != self->dropped && since < 2 * G_TIME_SPAN_SECOND
                                 ? self->seconds_behind + 1
                                 : 0;
      self->dropped = queue.dropped;
      self->last_look += since;
    }

  return self->seconds_behind >= SECONDS_BEHIND
         && tc_sip_message_inspect_queue (alert).is_half_full;
}

gboolean
tc_overload_admits (TcOverload *self, const McpttNotice *notice, TcSipMessage *request)
{
  gboolean has_room_on_board =
      !is_full (self) || tc_board_find_active (self->board, notice->group, notice->user) != NULL;

  if (has_room_on_board && !is_behind (self, request))
    return TRUE;

  self->cause = has_room_on_board ? TC_REASON_ARRIVING_TOO_FAST : TC_REASON_BOARD_FULL;
  self->refused++;
  if (self->timer == 0)
    {
      report (self);
      self->timer = g_timeout_add (REPORT_INTERVAL_S * 1000, on_report_due, self);
    }

  return FALSE;
}

TcOverload *
tc_overload_new (TcJournal *journal, TcBoard *board, guint max_alerts)
{
  TcOverload *self = g_new (TcOverload, 1);

  *self = (TcOverload){ journal, board, max_alerts };
  return self;
}

void
tc_overload_free (TcOverload *self)
{
  if (self->refused > 0)
    report (self);

  g_clear_handle_id (&self->timer, g_source_remove);
  g_free (self);
}
