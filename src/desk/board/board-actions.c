/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The part of the fold that is about what dispatchers do with incidents, or fail to. */

#include "desk/board/board-private.h"

#include "base/clock.h"
#include "base/text.h"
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

void
tc_board_note_cancel (TcIncident *incident, const TcEvent *request, const char *by)
{
  TcIncidentState *state = tc_incident_edit (incident);

  tc_text_set (&state->cancel.by, by);
  tc_text_set (&state->cancel.dispatcher, request->dispatcher);
  state->cancel.time = tc_event_get_record_time (request);
  state->cancel.shown = request->shown;
}

void
tc_board_acknowledge_by_cancel (TcBoard *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->acknowledged_time == 0 && state->cancel.shown >= state->rung_seq)
    tc_board_set_acknowledged (self, incident, state->cancel.time, state->cancel.dispatcher);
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
    tc_board_set_acknowledged (self, incident, tc_event_get_record_time (event), event->dispatcher);
  else
    tc_board_unlist (self, incident);
}

/* What the desk notices by itself. Returns whether it is news. */
static gboolean
apply_lapse (TcBoard *self, TcIncident *incident, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncidentState *state = tc_incident_edit (incident);
  gboolean rings = state->acknowledged_time == 0;

  if (event->kind == TC_EVENT_ESCALATED && rings && !state->escalated)
    {
      state->escalated = TRUE;
      self->state.overdue++;
    }
  else if (event->kind == TC_EVENT_REMINDED && !rings && state->stage == TC_INCIDENT_ACTIVE)
    {
      change->chimes = TRUE;
      set_touched (self, state, event, TRUE);
    }
  else if (event->kind == TC_EVENT_OWNER_GONE && !rings
           && event->generation == state->room.generation)
    {
      change->kind = TC_CHANGE_NEEDS_OWNER;
      state->room.unowned_generation = event->generation;
      tc_board_ring_again (self, incident, event);
    }
  else
    return FALSE;

  return TRUE;
}

/* A colleague answers only for the presses that their desk had shown. */
static gboolean
answers_last_press (const TcEvent *event, const TcIncidentState *state)
{
  return event->desk == NULL || event->shown >= state->rung_seq;
}

static void
apply_claim (TcBoard *self, TcIncident *incident, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncidentState *state = tc_incident_edit (incident);
  gboolean is_handed_here = event->owner != NULL && *event->owner == '\0';

  if (is_handed_here && state->room.owner_desk == NULL
      && state->room.generation == event->generation)
    {
      change->kind = TC_CHANGE_NEEDS_OWNER;
      state->room.unowned_generation = event->generation;
      tc_board_ring_again (self, incident, event);
    }
  else if (state->acknowledged_time == 0 && answers_last_press (event, state)
           && (event->desk == NULL || event->generation > state->room.unowned_generation))
    tc_board_set_acknowledged (self, incident, tc_event_get_record_time (event), event->dispatcher);
}

/* A colleague's cancel is no cause for suspicion, whichever comes first: word of it, or the end. */
static void
apply_colleagues_cancel (TcBoard *self, TcIncident *incident, const TcEvent *event)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  tc_board_note_cancel (incident, event, event->by);
  if (mcptt_uri_equal (state->ended_by_id, event->by) && answers_last_press (event, state))
    finish (self, incident, event);
}

static void
apply_ending (TcBoard *self, TcIncident *incident, TcChange *change)
{
  const TcEvent *event = change->event;
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (!answers_last_press (event, state))
    {
      if (event->kind == TC_EVENT_CLOSED)
        change->kind = TC_CHANGE_NOT_COUNTED;
      return;
    }

  if (event->kind == TC_EVENT_CLOSED && state->stage == TC_INCIDENT_ACTIVE)
    tc_board_end_incident (self, incident, TC_INCIDENT_CLOSED, change);
  if (state->stage != TC_INCIDENT_ACTIVE)
    finish (self, incident, event);
}

/* Returns whether the event is news. */
static gboolean
apply_to (TcBoard *self, TcIncident *incident, TcChange *change)
{
  const TcEvent *event = change->event;

  if (event->kind == TC_EVENT_ESCALATED || event->kind == TC_EVENT_REMINDED
      || event->kind == TC_EVENT_OWNER_GONE)
    return apply_lapse (self, incident, change);

  /* In a room, an acknowledgement that comes second may still be the earlier. */
  if (event->kind == TC_EVENT_ACKNOWLEDGED && event->generation == 0
      && tc_incident_get_state (incident)->acknowledged_time != 0)
    return FALSE;

  tc_incident_take_note (incident, event);
  if (event->kind != TC_EVENT_NUMBERED)
    tc_board_touch (self, incident, event);

  if (event->kind == TC_EVENT_ACKNOWLEDGED || event->kind == TC_EVENT_TAKEN)
    apply_claim (self, incident, change);
  else if (event->kind == TC_EVENT_REQUEST)
    apply_colleagues_cancel (self, incident, event);
  else if (event->kind == TC_EVENT_CLOSED || event->kind == TC_EVENT_OUTCOME)
    apply_ending (self, incident, change);
  return TRUE;
}

/* Much can be said of an incident that has left the board, and the desk's own alert is no incident.
 */
static gboolean
is_news_without_incident (TcBoard *self, const TcEvent *event)
{
  return event->kind == TC_EVENT_NOTE || event->kind == TC_EVENT_OUTCOME
         || event->kind == TC_EVENT_NUMBERED || event->desk != NULL
         || (event->room_time != 0 && event->shown != 0 && event->kind != TC_EVENT_ESCALATED
             && event->kind != TC_EVENT_REMINDED)
         || (event->kind == TC_EVENT_CLOSED && event->incident == 0
             && mcptt_uri_equal (event->user, self->account->mcptt_id));
}

void
tc_board_apply_action (TcBoard *self, TcChange *change)
{
  TcIncident *incident = tc_board_find_incident (self, change->event->incident);

  g_set_object (&change->incident, incident);
  if (incident != NULL ? !apply_to (self, incident, change)
                       : !is_news_without_incident (self, change->event))
    change->kind = TC_CHANGE_NONE;
}
