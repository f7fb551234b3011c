/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/incident-text.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"
#include "base/time-text.h"
#include "console/common/status-text.h"
#include "mcptt/uri.h"

#define LONGEST_NOTE 500

char *
tc_incident_text_name (TcIncident *incident, TcDesk *desk)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  g_autofree char *alias = state->alias != NULL ? mcptt_uri_get_user (state->alias) : NULL;
  const char *alias_name =
      tc_account_get_user_name (&tc_desk_get_config (desk)->account, state->alias, state->group);
  GString *name =
      g_string_new (state->identified || state->lacks_alert ? tc_incident_get_title (incident)
                                                            : _ ("Unidentified alert"));

  tc_text_append_item (name, " · ", alias_name != NULL ? alias_name : alias);
  return g_string_free (name, FALSE);
}

static const char *
describe_call (TcDesk *desk, const TcIncidentState *state)
{
  static const char *const calls[] = { NULL, N_ ("IMMINENT PERIL CALL"), N_ ("EMERGENCY CALL") };
  TcGroup *group = tc_board_find_group (tc_desk_get_board (desk), state->group);

  if (state->lacks_alert && state->call == MCPTT_PRIORITY_EMERGENCY && group != NULL
      && mcptt_uri_equal (tc_group_get_state (group)->starter, state->user))
    return _ ("Started a GROUP EMERGENCY");

  return state->call != MCPTT_PRIORITY_NORMAL ? _ (calls[state->call]) : NULL;
}

char *
tc_incident_text_stage (TcIncident *incident, TcDesk *desk)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  GString *text = g_string_new (NULL);

  if (state->stage != TC_INCIDENT_ACTIVE && state->ended_by != NULL)
    g_string_printf (text, _ ("Ended by %s"), state->ended_by);
  else if (state->stage != TC_INCIDENT_ACTIVE)
    g_string_assign (text, _ ("Ended"));
  else if (state->withdrawn)
    g_string_assign (text, _ ("Withdrawn"));
  else if (state->off_network == TC_OFF_NETWORK_LOST && !state->on_network)
    g_string_assign (text, _ ("Contact lost"));
  else if (state->acknowledged_time != 0)
    g_string_assign (text, _ ("Acknowledged, still active"));
  else if (!state->lacks_alert)
    g_string_assign (text, _ ("ALERT"));

  tc_text_append_item (text, " · ", describe_call (desk, state));
  if (state->escalated)
    tc_text_append_item (text, " · ", _ ("OVERDUE"));
  if (state->untouched)
    tc_text_append_item (text, " · ", _ ("LEFT ALONE"));
  if (state->repeats > 0)
    {
      g_autofree char *count = g_strdup_printf (
          ngettext ("raised %u time", "raised %u times", state->repeats + 1), state->repeats + 1);

      tc_text_append_item (text, " · ", count);
    }

  return g_string_free (text, FALSE);
}

const char *
tc_incident_text_group (TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->kind != MCPTT_ALERT_GROUP)
    return tc_alert_kind_get_label (state->kind);

  return state->group_name != NULL ? state->group_name : state->group;
}

char *
tc_incident_text_elapsed (TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  return tc_duration_to_text ((state->ended_time != 0 ? state->steady.ended : tc_clock_now ())
                              - state->steady.raised);
}

char *
tc_incident_text_position (TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  g_autofree char *position = mcptt_position_describe (&state->position);
  GString *text = g_string_new (tc_incident_is_fix_stale (incident) ? _ ("OLD POSITION:") : NULL);

  tc_text_append_item (text, " ", position);
  if (state->position.fix == MCPTT_FIX_KNOWN)
    {
      g_autofree char *age = tc_status_text_describe_age (&state->position, state->steady.fix);

      tc_text_append_item (text, " · ", age);
    }

  return g_string_free (text, FALSE);
}

static void
add_times (GString *lines, const TcIncidentState *state)
{
  g_autofree char *pressed =
      state->late && state->room.heard_by == NULL ? tc_time_to_clock (state->last_time) : NULL;
  g_autofree char *older =
      state->older_fix_time != 0 ? tc_time_to_clock (state->older_fix_time) : NULL;
  g_autofree char *late =
      pressed != NULL ? g_strdup_printf (_ ("Delivered late: it was raised at %s."), pressed)
                      : NULL;
  g_autofree char *stored =
      older != NULL
          ? g_strdup_printf (_ ("The radio has since sent an older position, dated %s."), older)
          : NULL;

  tc_text_append_item (lines, "\n", late);
  tc_text_append_item (lines, "\n", stored);
}

static const char *
explain_lack_of_owner (const TcIncidentRoom *room)
{
  if (room->owner_desk != NULL)
    return room->is_handed ? _ ("The hand-over has not been accepted.")
                           : _ ("Its owner has left the room.");

  return room->is_handed ? _ ("It has been handed to this desk.")
                         : _ ("It has rung on the other desks while this one was away.");
}

static void
add_room (GString *lines, const TcIncidentState *state)
{
  const TcIncidentRoom *room = &state->room;
  g_autofree char *heard =
      room->heard_by != NULL
          ? g_strdup_printf (_ ("Heard by %s, and not by this desk."), room->heard_by)
          : NULL;

  tc_text_append_item (lines, "\n", heard);
  if (state->acknowledged_time == 0 && room->generation != 0
      && room->unowned_generation == room->generation)
    tc_text_append_item (lines, "\n", explain_lack_of_owner (room));
}

static const char *
describe_source (const TcIncidentState *state)
{
  if (!state->on_network)
    return _ ("Off-network, and unauthenticated.");
  if (state->position.fix == MCPTT_FIX_KNOWN && state->position_via == TC_VIA_OFF_NETWORK)
    return _ ("The position came off-network, and is unauthenticated.");

  return state->off_network == TC_OFF_NETWORK_HEARD ? _ ("Also heard off-network.") : NULL;
}

static void
add_locating (GString *lines, const TcIncidentState *state)
{
  if (state->locate_outcome == MCPTT_OUTCOME_PENDING)
    tc_text_append_item (lines, "\n", _ ("Asking for a fresh position…"));
  else if (state->locate_outcome > MCPTT_OUTCOME_CONFIRMED)
    {
      tc_text_append_item (lines, "\n", _ ("Not located."));
      tc_text_append_item (lines, " ", state->locate_reason);
    }

  if (state->tracking == TC_TRACKING_ON)
    tc_text_append_item (lines, "\n", _ ("Tracking."));
}

/* The profile or an area has taken the desk out of the alert's group. */
static gboolean
has_left_group (TcDesk *desk, const TcIncidentState *state)
{
  TcClient *client = tc_desk_get_client (desk);

  return client != NULL && state->on_network && state->identified
         && state->kind == MCPTT_ALERT_GROUP
         && !mcptt_uris_contain (tc_link_get_groups (tc_client_get_link (client)), state->group);
}

char *
tc_incident_text_caveats (TcIncident *incident, TcDesk *desk)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  GString *lines = g_string_new (state->info);

  add_times (lines, state);
  add_room (lines, state);
  if (state->stage != TC_INCIDENT_ACTIVE)
    {
      if (state->acknowledged_time == 0)
        tc_text_append_item (lines, "\n", _ ("It ended before anybody here acknowledged it."));
      if (state->awaits_outcome)
        tc_text_append_item (
            lines, "\n", _ ("A cancel can be made under duress. Check that the caller is safe."));
      return g_string_free (lines, FALSE);
    }

  if (has_left_group (desk, state))
    tc_text_append_item (
        lines, "\n",
        _ ("This is not one of this desk’s groups, so the alert’s end may not be heard."));
  if (state->withdrawn)
    tc_text_append_item (lines, "\n",
                         _ ("It is cancelled, or no longer addressed to this desk. The "
                            "emergency may not be over."));
  tc_text_append_item (lines, "\n", state->problem);
  tc_text_append_item (lines, "\n", describe_source (state));
  tc_status_text_add_unconfirmed (lines, state->unconfirmed_since);
  tc_status_text_add_outcome (lines, state->cancel_outcome, state->cancel_reason);
  tc_text_append_item (lines, "\n", tc_desk_check_cancel (desk, incident));
  add_locating (lines, state);
  return g_string_free (lines, FALSE);
}

char *
tc_incident_text_last_note (TcIncident *incident)
{
  const TcIncidentRoom *room = &tc_incident_get_state (incident)->room;
  g_autofree char *note = room->note != NULL ? tc_text_shorten (room->note, LONGEST_NOTE) : NULL;

  return note != NULL ? g_strdup_printf (_ ("%s noted: %s"), room->note_by, note) : NULL;
}
