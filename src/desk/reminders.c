/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/reminders.h"

#include "base/clock.h"

#define LOOKS_AN_INTERVAL 30
/* One chime serves for all, so more would only fill the journal. */
#define MAX_EACH_LOOK 5

struct _TcReminders
{
  TcBoard *board;
  guint seconds;
  TcReminderFunc on_due;
  gpointer data;
  guint timer;
};

static guint
find_end_of_active (TcReminders *self)
{
  return g_list_model_get_n_items (tc_board_get_incidents (self->board))
         - tc_board_get_state (self->board)->ended;
}

static gboolean
on_look (gpointer data)
{
  TcReminders *self = data;
  gint64 limit = tc_clock_now () - (gint64) self->seconds * G_USEC_PER_SEC;

  for (guint i = tc_board_get_state (self->board)->unacknowledged, count = 0;
       i < find_end_of_active (self) && count < MAX_EACH_LOOK; i++)
    {
      g_autoptr (TcIncident) incident =
          g_list_model_get_item (tc_board_get_incidents (self->board), i);

      if (tc_incident_get_state (incident)->steady.touched <= limit
          && tc_incident_get_state (incident)->room.owner_desk == NULL)
        {
          self->on_due (incident, self->data);
          count++;
        }
    }

  return G_SOURCE_CONTINUE;
}

void
tc_reminders_update (TcReminders *self)
{
  if (find_end_of_active (self) == tc_board_get_state (self->board)->unacknowledged
      || self->seconds == 0)
    g_clear_handle_id (&self->timer, g_source_remove);
  else if (self->timer == 0)
    self->timer = g_timeout_add_seconds (MAX (self->seconds / LOOKS_AN_INTERVAL, 1), on_look, self);
}

TcReminders *
tc_reminders_new (TcBoard *board, guint seconds, TcReminderFunc on_due, gpointer data)
{
  TcReminders *self = g_new (TcReminders, 1);

  *self = (TcReminders){ .board = board, .seconds = seconds, .on_due = on_due, .data = data };
  tc_reminders_update (self);
  return self;
}

void
tc_reminders_free (TcReminders *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_free (self);
}
