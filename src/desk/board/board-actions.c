/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The part of the fold that is about what dispatchers do with incidents, or fail to. */

#include "desk/board/board-private.h"

#include "base/clock.h"
#include "mcptt/uri.h"

static void
set_touched (TcBoard *self, TcIncidentState *state, const TcEvent *event, gboolean untouched)
{
  self->state.untouched += (guint) (untouched - state->untouched);
  state->untouched = untouched;
  state->touched_time = event->time;
  state->steady.touched = tc_clock_from_wall (event->time);
}

void
tc_board_touch (TcBoard *self, TcIncident *incident, const TcEvent *event)
{
  set_touched (self, tc_incident_edit (incident), event, FALSE);
}

/* Whoever closes an incident, or says what came of it, has seen it. */
static void
finish (TcBoard *self, TcIncident *incident, const TcEvent *event)
{
  TcIncidentState *state = tc_incident_edit (incident);

  if (tc_board_find_incident (self, state->id) == NULL)
    return;

  state->awaits_outcome = FALSE;
  if (state->acknowledged_time == 0)
    tc_board_set_acknowledged (self, incident, event->time, event->dispatcher);
  else
    tc_board_unlist (self, incident);
}

static void
apply_sending (TcBoard *self, TcIncidentState *state, const TcEvent *event)
{
  g_autofree char *key = mcptt_uri_key (event->by);
  const char *name = tc_event_get_actor_name (event, self->account);

  tc_steps_add (&state->units_sent, key, name != NULL ? name : event->by, event);
}

/* Returns whether the event is news. */
static gboolean
apply_to (TcBoard *self, TcIncident *incident, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncidentState *state = tc_incident_edit (incident);
  gboolean rings = state->acknowledged_time == 0;

  if (event->kind == TC_EVENT_ESCALATED)
    {
      if (!rings || state->escalated)
        return FALSE;

      state->escalated = TRUE;
      self->state.overdue++;
      return TRUE;
    }

  if (event->kind == TC_EVENT_REMINDED)
    {
      change->chimes = !rings && state->stage == TC_INCIDENT_ACTIVE;
      if (change->chimes)
        set_touched (self, state, event, TRUE);
      return change->chimes;
    }

  if (event->kind == TC_EVENT_ACKNOWLEDGED && !rings)
    return FALSE;

  tc_board_touch (self, incident, event);
  if (event->kind == TC_EVENT_ACKNOWLEDGED)
    tc_board_set_acknowledged (self, incident, event->time, event->dispatcher);
  else if (event->kind == TC_EVENT_TICKED && event->done == MCPTT_FLAG_TRUE)
    tc_steps_add (&state->ticks, event->text, event->text, event);
  else if (event->kind == TC_EVENT_TICKED)
    tc_steps_remove (state->ticks, event->text);
  else if (event->kind == TC_EVENT_UNIT_SENT && event->by != NULL)
    apply_sending (self, state, event);
  else if (event->kind == TC_EVENT_CLOSED && state->stage == TC_INCIDENT_ACTIVE)
    tc_board_end_incident (self, incident, TC_INCIDENT_CLOSED, change);

  if ((event->kind == TC_EVENT_CLOSED || event->kind == TC_EVENT_OUTCOME)
      && state->stage != TC_INCIDENT_ACTIVE)
    finish (self, incident, event);
  return TRUE;
}

void
tc_board_apply_action (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_incident (self, event->incident);

  /* A note or an outcome may be about an incident that has left the board, and the desk's own alert
   * is no incident. */
  gboolean needs_none = event->kind == TC_EVENT_NOTE || event->kind == TC_EVENT_OUTCOME
                        || (event->kind == TC_EVENT_CLOSED && event->incident == 0
                            && mcptt_uri_equal (event->user, self->account->mcptt_id));

  g_set_object (&change->incident, incident);
  if (incident != NULL ? !apply_to (self, incident, change) : !needs_none)
    change->kind = TC_CHANGE_NONE;
}
