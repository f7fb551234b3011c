/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/lines.h"

#include "base/json-writer.h"
#include "base/time-text.h"
#include "geo/position-text.h"

void
tc_line_add_time (GString *line, const char *name, gint64 time)
{
  g_autofree char *text = time != 0 ? tc_time_to_rfc3339 (time) : NULL;

  tc_json_add_text (line, name, text);
}

GString *
tc_line_begin (const char *event, gint64 time)
{
  GString *line = tc_json_begin ();

  tc_json_add_text (line, "event", event);
  tc_line_add_time (line, "time", time);
  return line;
}

gboolean
tc_line_is (const GString *line, const char *event)
{
  const char *name = line->str + strlen ("{\"event\":\"");

  return g_str_has_prefix (name, event) && name[strlen (event)] == '"';
}

void
tc_line_add_position (GString *line, const McpttPosition *position)
{
  g_autofree char *why =
      position->fix != MCPTT_FIX_KNOWN ? mcptt_position_describe (position) : NULL;

  tc_json_add_text (line, "no_position", why);
  if (position->fix != MCPTT_FIX_KNOWN)
    return;

  tc_position_add_to_json (position, line);
  tc_line_add_time (line, "fix_time", position->time);
}

static void
set_address (GString *line, const TcAddress *address)
{
  tc_json_add_text (line, "street", address->street);
  if (address->street != NULL)
    tc_json_add_integer (line, "street_m", address->street_m);
  tc_json_add_text (line, "number", address->number);
  tc_json_add_text (line, "locality", address->locality);
}

GString *
tc_line_for_alert (TcIncident *incident, const char *extra)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  GString *line = tc_line_begin ("alert", state->last_time);

  tc_json_add_nonzero (line, "id", state->id);
  tc_json_add_text (line, "group", state->group);
  tc_json_add_text (line, "user", state->user);
  tc_json_add_text (line, "name", state->name);
  tc_json_add_text (line, "kind", mcptt_alert_kind_names[state->kind]);
  tc_json_add_text (line, "info", state->info);
  if (state->call != MCPTT_PRIORITY_NORMAL)
    tc_json_add_text (line, "in_call", mcptt_priority_names[state->call]);
  if (state->late)
    tc_json_add_boolean (line, "late", TRUE);
  if (state->withdrawn)
    tc_json_add_boolean (line, "withdrawn", TRUE);
  tc_json_add_text (line, "heard_by", state->room.heard_by);
  tc_json_add_nonzero (line, "room_incident", state->room.number);
  tc_json_add_text (line, "owner", state->room.owner);
  tc_json_add_text (line, "org", state->org);
  tc_json_add_text (line, "alias", state->alias);
  tc_line_add_position (line, &state->position);
  set_address (line, &state->address);
  tc_json_add_boolean (line, "acknowledged", state->acknowledged_time != 0);
  tc_json_add_text (line, "via", tc_via_names[state->via]);
  if (state->off_network == TC_OFF_NETWORK_LOST)
    tc_json_add_boolean (line, "contact_lost", TRUE);
  if (!state->on_network)
    tc_json_add_boolean (line, "unauthenticated", TRUE);
  tc_json_add_nonzero (line, "repeats", state->repeats);
  tc_line_add_time (line, "unconfirmed_since", state->unconfirmed_since);
  if (!state->identified)
    tc_json_add_boolean (line, "unidentified", TRUE);
  tc_json_add_text (line, "reason", state->problem);
  if (extra != NULL)
    tc_json_add_boolean (line, extra, TRUE);
  return line;
}

GString *
tc_line_for_group (TcGroup *group, gint64 time, const char *by, TcIncident *ringing)
{
  const TcGroupState *state = tc_group_get_state (group);
  GString *line = tc_line_begin ("group-state", time);

  tc_json_add_text (line, "group", state->id);
  tc_json_add_boolean (line, "emergency", mcptt_group_state_in_emergency (&state->protocol));
  tc_json_add_boolean (line, "imminent_peril", mcptt_group_state_in_peril (&state->protocol));
  tc_json_add_text (line, "by", by);
  tc_json_add_nonzero (line, "id", ringing != NULL ? tc_incident_get_state (ringing)->id : 0);
  tc_json_add_text (line, "user", ringing != NULL ? tc_incident_get_state (ringing)->user : NULL);
  tc_line_add_time (line, "unconfirmed_since", state->unconfirmed_since);
  return line;
}

/* An incident keeps the spelling of its first message, so that a reader can compare bytes. */
static GString *
begin_about (const char *name, const TcChange *change)
{
  const TcIncidentState *state =
      change->incident != NULL ? tc_incident_get_state (change->incident) : NULL;
  GString *line = tc_line_begin (name, change->event->time);

  tc_json_add_nonzero (line, "id", state != NULL ? state->id : change->event->incident);
  tc_json_add_text (line, "group", state != NULL ? state->group : change->event->group);
  tc_json_add_text (line, "user", state != NULL ? state->user : change->event->user);
  tc_json_add_text (line, "desk", change->event->desk);
  if (change->event->kind != TC_EVENT_NUMBERED)
    tc_json_add_nonzero (line, "room_incident", state != NULL ? state->room.number : 0);
  return line;
}

static GString *
describe (const TcChange *change)
{
  const TcEvent *event = change->event;
  McpttPosition position = event->position;
  GString *line;

  switch (event->kind)
    {
    case TC_EVENT_LINK:
      line = tc_line_begin ("link", event->time);
      tc_json_add_text (line, "state", tc_link_state_names[event->link]);
      tc_line_add_time (line, "deaf_since", change->deaf_since);
      break;
    case TC_EVENT_ALERT:
      return begin_about ("alert-confirmed", change);
    case TC_EVENT_ALERT_WITHDRAWN:
    case TC_EVENT_CONTACT_LOST:
      return begin_about (tc_event_kind_names[event->kind], change);
    case TC_EVENT_ESCALATED:
      return begin_about ("overdue", change);
    case TC_EVENT_REMINDED:
      return begin_about ("reminder", change);
    case TC_EVENT_NUMBERED:
      line = begin_about (tc_event_kind_names[event->kind], change);
      tc_json_add_integer (line, "room_incident", event->room_incident);
      return line;
    case TC_EVENT_OWNER_GONE:
    case TC_EVENT_TAKEN:
      line = begin_about (tc_event_kind_names[event->kind], change);
      tc_json_add_text (line, "dispatcher", event->dispatcher);
      tc_json_add_text (line, "owner", event->text != NULL ? event->text : event->dispatcher);
      return line;
    case TC_EVENT_NOTE:
    case TC_EVENT_OUTCOME:
      line = begin_about (tc_event_kind_names[event->kind], change);
      tc_json_add_text (line, "dispatcher", event->dispatcher);
      tc_json_add_text (line, "text", event->text);
      if (event->finding != TC_FINDING_NONE)
        tc_json_add_text (line, "outcome", tc_finding_names[event->finding]);
      return line;
    case TC_EVENT_FAULT:
      line = tc_line_for_fault (event->time, event->fault, event->text);
      tc_json_add_text (line, "target", event->target);
      return line;
    case TC_EVENT_JOURNAL_SET_ASIDE:
      line = tc_line_begin ("journal", event->time);
      tc_json_add_boolean (line, "writable", TRUE);
      break;
    case TC_EVENT_POSITION:
      line = begin_about (tc_event_kind_names[event->kind], change);
      position.time = tc_fix_date_if_possible (&position, event->time);
      tc_line_add_position (line, &position);
      if (change->kind == TC_CHANGE_OLDER_POSITION)
        tc_json_add_boolean (line, "older", TRUE);
      break;
    case TC_EVENT_STREET:
      line = begin_about (tc_event_kind_names[event->kind], change);
      set_address (line, &tc_incident_get_state (change->incident)->address);
      break;
    case TC_EVENT_CALL:
      line = begin_about (tc_event_kind_names[event->kind], change);
      tc_json_add_text (line, "state", tc_call_state_names[event->call]);
      if (event->audio != MCPTT_FLAG_ABSENT)
        tc_json_add_boolean (line, "audio", event->audio == MCPTT_FLAG_TRUE);
      tc_json_add_text (line, "reason", event->text);
      break;
    case TC_EVENT_OFF_NETWORK:
      line = tc_line_begin (tc_event_kind_names[event->kind], event->time);
      tc_json_add_boolean (line, "listening", event->text == NULL);
      break;
    case TC_EVENT_ALERT_ENDED:
      line = begin_about ("alert-ended", change);
      tc_json_add_text (line, "by", event->by);
      tc_json_add_text (line, "heard_by", event->desk);
      if (tc_event_get_true_time (event) != event->time)
        tc_json_add_boolean (line, "late", TRUE);
      if (change->kind == TC_CHANGE_UNSEEN_END)
        tc_json_add_boolean (line, "unseen", TRUE);
      break;
    case TC_EVENT_ACKNOWLEDGED:
    case TC_EVENT_CLOSED:
      line = begin_about (tc_event_kind_names[event->kind], change);
      tc_json_add_text (line, "dispatcher", event->dispatcher);
      break;
    case TC_EVENT_REQUEST_FINISHED:
      line = begin_about ("request", change);
      tc_json_add_text (line, "command", mcptt_command_names[event->command]);
      tc_json_add_text (line, "outcome", mcptt_outcome_names[event->outcome]);
      break;
    case TC_EVENT_OWN_ALERT:
      line = tc_line_begin ("own-alert", event->time);
      tc_json_add_nonzero (line, "state", event->mea);
      tc_json_add_boolean (line, "emergency", event->emergency == MCPTT_FLAG_TRUE);
      if (event->retrying == MCPTT_FLAG_TRUE)
        tc_json_add_boolean (line, "retrying", TRUE);
      if (mcptt_flag_is_known (event->received))
        tc_json_add_boolean (line, "received", event->received == MCPTT_FLAG_TRUE);
      break;
    case TC_EVENT_ALERT_AREA:
    case TC_EVENT_GROUP_AREA:
      line = begin_about (tc_event_kind_names[event->kind], change);
      tc_json_add_boolean (line, "inside", event->inside == MCPTT_FLAG_TRUE);
      break;
    case TC_EVENT_BAD_MESSAGE:
    case TC_EVENT_OVERLOAD:
    case TC_EVENT_STRANGERS:
      line = tc_line_begin (tc_event_kind_names[event->kind], event->time);
      tc_json_add_nonzero (line, "count", event->count);
      break;
    default:
      return NULL;
    }

  tc_json_add_nonzero (line, "status", event->status);
  if (event->reason != TC_REASON_NONE)
    tc_json_add_text (line, "code", tc_reason_names[event->reason]);
  tc_json_add_text (line, "reason", event->text);
  return line;
}

void
tc_lines_for_change (const TcChange *change, TcLineFunc func, gpointer data)
{
  GString *line;

  if (change->kind == TC_CHANGE_NONE || change->kind == TC_CHANGE_STILL_HELD
      || change->kind == TC_CHANGE_ECHO || change->kind == TC_CHANGE_NOT_COUNTED)
    return;

  if (change->kind == TC_CHANGE_NEEDS_OWNER)
    {
      func (describe (change), data);
      if (tc_incident_get_state (change->incident)->stage == TC_INCIDENT_ACTIVE
          && !tc_incident_get_state (change->incident)->lacks_alert)
        func (tc_line_for_alert (change->incident, NULL), data);
      return;
    }

  if (change->event->kind == TC_EVENT_GROUP_STATE)
    func (tc_line_for_group (change->group, change->event->time, change->event->by,
                             tc_change_rings (change) ? change->incident : NULL),
          data);
  else if (tc_change_rings (change)
           || (change->kind == TC_CHANGE_UPDATED && change->event->kind == TC_EVENT_ALERT))
    func (tc_line_for_alert (change->incident, NULL), data);
  else if ((line = describe (change)) != NULL)
    func (line, data);
}

GString *
tc_line_for_fault (gint64 time, const char *name, const char *cause)
{
  GString *line = tc_line_begin ("fault", time);

  tc_json_add_text (line, "fault", name);
  tc_json_add_boolean (line, "present", cause != NULL);
  tc_json_add_text (line, "reason", cause);
  return line;
}
