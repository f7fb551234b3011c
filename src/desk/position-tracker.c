/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/position-tracker.h"

struct _TcPositionTracker
{
  guint interval_s;
  TcPositionTrackerFunc locate;
  gpointer data;
  GPtrArray *incidents;
  guint timer;
};

static gboolean
on_interval (gpointer data)
{
  TcPositionTracker *self = data;

  for (guint i = self->incidents->len; i-- > 0;)
    {
      TcIncident *incident = self->incidents->pdata[i];
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage != TC_INCIDENT_ACTIVE || state->locate_forbidden)
        tc_position_tracker_set (self, incident, FALSE);
      else if (state->locate_outcome != MCPTT_OUTCOME_PENDING)
        self->locate (incident, self->data);
    }

  if (self->incidents->len == 0)
    self->timer = 0;
  return self->timer != 0;
}

void
tc_position_tracker_set (TcPositionTracker *self, TcIncident *incident, gboolean tracked)
{
  if (tc_incident_get_state (incident)->tracked == tracked)
    return;

  tc_incident_edit (incident)->tracked = tracked;
  tc_incident_changed (incident);

  if (!tracked)
    g_ptr_array_remove (self->incidents, incident);
  else
    g_ptr_array_add (self->incidents, g_object_ref (incident));

  if (tracked && self->timer == 0)
    self->timer = g_timeout_add (self->interval_s * 1000, on_interval, self);
}

TcPositionTracker *
tc_position_tracker_new (guint interval_s, TcPositionTrackerFunc locate, gpointer data)
{
  TcPositionTracker *self = g_new (TcPositionTracker, 1);

  *self = (TcPositionTracker){ interval_s, locate, data,
                               g_ptr_array_new_with_free_func (g_object_unref) };
  return self;
}

void
tc_position_tracker_free (TcPositionTracker *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_ptr_array_unref (self->incidents);
  g_free (self);
}
