/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/position-tracker.h"

/* With track-alerts, a flood of alerts must not become a flood of requests. */
#define MAX_UNASKED 100

struct _TcPositionTracker
{
  const TcConfig *config;
  TcBoard *board;
  TcPositionTrackerFunc locate;
  gpointer data;
  GPtrArray *incidents;
  guint timer;
};

static gboolean
wants_more (TcPositionTracker *self)
{
  const TcBoardState *state = tc_board_get_state (self->board);

  return self->config->tracks_alerts && self->incidents->len < MAX_UNASKED
         && state->active + state->calling > 0;
}

static void
consider (TcPositionTracker *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->stage == TC_INCIDENT_ACTIVE && state->identified && state->on_network
      && state->tracking == TC_TRACKING_UNSET && !state->locate_forbidden
      && tc_account_check_right (&self->config->account, MCPTT_RIGHT_LOCATE) == NULL)
    tc_position_tracker_set (self, incident, TC_TRACKING_ON);
}

static gboolean
on_interval (gpointer data)
{
  TcPositionTracker *self = data;
  GListModel *listed = tc_board_get_incidents (self->board);

  for (guint i = 0; wants_more (self) && i < g_list_model_get_n_items (listed); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (listed, i);

      consider (self, incident);
    }

  for (guint i = self->incidents->len; i-- > 0;)
    {
      TcIncident *incident = self->incidents->pdata[i];
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage != TC_INCIDENT_ACTIVE || state->locate_forbidden)
        tc_position_tracker_set (self, incident, TC_TRACKING_UNSET);
      else if (state->locate_outcome != MCPTT_OUTCOME_PENDING)
        self->locate (incident, self->data);
    }

  if (self->incidents->len == 0 && !wants_more (self))
    self->timer = 0;
  return self->timer != 0;
}

static void
start (TcPositionTracker *self)
{
  if (self->timer == 0)
    self->timer = g_timeout_add (self->config->track_interval * 1000, on_interval, self);
}

void
tc_position_tracker_update (TcPositionTracker *self, TcIncident *ringing)
{
  if (!wants_more (self))
    return;

  start (self);
  if (ringing != NULL)
    consider (self, ringing);
}

void
tc_position_tracker_set (TcPositionTracker *self, TcIncident *incident, TcTracking tracking)
{
  if (tc_incident_get_state (incident)->tracking == tracking)
    return;

  tc_incident_edit (incident)->tracking = tracking;
  tc_incident_changed (incident);

  if (tracking != TC_TRACKING_ON)
    g_ptr_array_remove (self->incidents, incident);
  else
    {
      g_ptr_array_add (self->incidents, g_object_ref (incident));
      start (self);
    }
}

TcPositionTracker *
tc_position_tracker_new (const TcConfig *config, TcBoard *board, TcPositionTrackerFunc locate,
                         gpointer data)
{
  TcPositionTracker *self = g_new (TcPositionTracker, 1);

  *self = (TcPositionTracker){ config, board, locate, data,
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
