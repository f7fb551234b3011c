/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/escalation.h"

#include "base/clock.h"

/* In a flood, each second's escalations must not crowd out the alerts themselves. */
#define MAX_EACH_SECOND 5

struct _TcEscalation
{
  TcBoard *board;
  guint seconds;
  TcEscalationFunc on_overdue;
  gpointer data;
  guint timer;
};

static gboolean
on_tick (gpointer data)
{
  TcEscalation *self = data;
  GListModel *incidents = tc_board_get_incidents (self->board);
  guint ringing = tc_board_get_state (self->board)->unacknowledged;
  gint64 limit = tc_clock_now () - (gint64) self->seconds * G_USEC_PER_SEC;

  for (guint i = 0, count = 0; i < ringing && count < MAX_EACH_SECOND; i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (!state->escalated && state->steady.ringing <= limit)
        {
          self->on_overdue (incident, self->data);
          count++;
        }
    }

  return G_SOURCE_CONTINUE;
}

/* The timer runs only while something rings, so that an idle desk does not wake. */
void
tc_escalation_update (TcEscalation *self)
{
  if (tc_board_get_state (self->board)->unacknowledged == 0 || self->seconds == 0)
    g_clear_handle_id (&self->timer, g_source_remove);
  else if (self->timer == 0)
    self->timer = g_timeout_add_seconds (1, on_tick, self);
}

TcEscalation *
tc_escalation_new (TcBoard *board, guint seconds, TcEscalationFunc on_overdue, gpointer data)
{
  TcEscalation *self = g_new (TcEscalation, 1);

  *self =
      (TcEscalation){ .board = board, .seconds = seconds, .on_overdue = on_overdue, .data = data };
  tc_escalation_update (self);
  return self;
}

void
tc_escalation_free (TcEscalation *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_free (self);
}
