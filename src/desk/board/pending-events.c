/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/pending-events.h"

#include "mcptt/uri.h"

static gboolean
is_about (const TcEvent *event, const TcIncidentState *state)
{
  const char *user = event->kind == TC_EVENT_GROUP_STATE ? event->by : event->user;

  return mcptt_uri_equal (user, state->user)
         && (mcptt_uri_equal (event->group, state->group)
             || (event->group == NULL && state->group == NULL));
}

static void
add_alert (TcPendingEvents *self, const TcEvent *alert)
{
  TcRecurrence recurrence = tc_incident_classify (self->incident, alert);

  if (recurrence == TC_RECURRENCE_COPY)
    return;

  self->may_ring |= recurrence == TC_RECURRENCE_REPEAT || self->is_outdated;
  self->has_alert = TRUE;
  self->is_outdated = TRUE;
}

void
tc_pending_events_add (TcPendingEvents *self, const TcEvent *event)
{
  const TcIncidentState *state = tc_incident_get_state (self->incident);

  if (event->kind == TC_EVENT_ACKNOWLEDGED && event->incident == state->id)
    {
      self->is_outdated = TRUE;
      self->is_acknowledged |= event->desk == NULL && event->shown == state->press_seq;
    }
  else if (event->kind == TC_EVENT_CLOSED)
    self->is_outdated |= event->incident == state->id;
  else if (event->kind == TC_EVENT_ALERT_ENDED)
    self->is_outdated |= is_about (event, state);
  else if (event->kind == TC_EVENT_ALERT && is_about (event, state))
    add_alert (self, event);
  else if (event->kind == TC_EVENT_GROUP_STATE && is_about (event, state))
    self->may_ring |= tc_incident_is_new_call (self->incident, event);
}
