/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/lines.h"

#include "base/json-writer.h"
#include "cli/output.h"
#include "desk/lines.h"
#include "mcptt/uri.h"

void
tc_lines_print_active (TcBoard *board, const char *extra)
{
  GListModel *incidents = tc_board_get_incidents (board);

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);

      if (tc_incident_get_state (incident)->stage == TC_INCIDENT_ACTIVE
          && !tc_incident_get_state (incident)->lacks_alert)
        tc_output_json (tc_line_for_alert (incident, extra));
    }
}

void
tc_lines_print_missed (TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  GString *line = tc_line_begin ("missed", state->raised_time);

  tc_json_add_nonzero (line, "id", state->id);
  tc_json_add_text (line, "group", state->group);
  tc_json_add_text (line, "user", state->user);
  tc_json_add_text (line, "name", state->name);
  tc_line_add_position (line, &state->position);
  tc_line_add_time (line, "ended", state->ended_time);
  tc_output_json (line);
}

static void
print_line (GString *line, gpointer unused)
{
  tc_output_json (line);
}

void
tc_lines_print_change (const TcChange *change)
{
  tc_lines_for_change (change, print_line, NULL);
}

static void
print_unit (const TcUnitState *state)
{
  GString *line = tc_line_begin ("unit", g_get_real_time ());

  tc_json_add_text (line, "user", state->id);
  tc_json_add_text (line, "name", state->name);
  tc_json_add_texts (line, "groups", state->groups);
  tc_json_add_text (line, "phone", state->phone);
  if (state->position.fix == MCPTT_FIX_KNOWN)
    tc_line_add_position (line, &state->position);
  tc_line_add_time (line, "position_received", state->position_received);
  tc_line_add_time (line, "last_heard", state->heard_time);
  if (state->locate_outcome != MCPTT_OUTCOME_NONE)
    tc_json_add_text (line, "locate", mcptt_outcome_names[state->locate_outcome]);
  tc_json_add_text (line, "reason", state->locate_reason);
  tc_output_json (line);
}

void
tc_lines_print_units (TcRoster *roster, const char *group)
{
  GListModel *units = tc_roster_get_units (roster);
  GString *end = tc_line_begin ("units", g_get_real_time ());
  guint count = 0;

  for (guint i = 0; i < g_list_model_get_n_items (units); i++)
    {
      g_autoptr (TcUnit) unit = g_list_model_get_item (units, i);

      if (group == NULL || mcptt_uris_contain (tc_unit_get_state (unit)->groups, group))
        {
          print_unit (tc_unit_get_state (unit));
          count++;
        }
    }

  tc_json_add_text (end, "group", group);
  tc_json_add_integer (end, "count", count);
  tc_output_json (end);
}

void
tc_lines_print_position (const char *user, const McpttPosition *position)
{
  GString *line = tc_line_begin ("position", g_get_real_time ());
  McpttPosition dated = *position;

  dated.time = tc_fix_date_if_possible (position, g_get_real_time ());
  tc_json_add_text (line, "user", user);
  tc_line_add_position (line, &dated);
  tc_output_json (line);
}

void
tc_lines_print_room (const TcRoomState *room)
{
  GString *line = tc_line_begin ("room", g_get_real_time ());

  tc_json_add_text (line, "state", room->is_connected ? "connected" : "lost");
  tc_json_add_nonzero (line, "desks", tc_colleagues_count_on_duty (room->colleagues));
  tc_json_add_nonzero (line, "passed_over", room->passed_over);
  tc_json_add_text (line, "reason", room->problem);
  tc_output_json (line);
}

void
tc_lines_print_journal (gboolean writable, const char *problem)
{
  GString *line = tc_line_begin ("journal", g_get_real_time ());

  tc_json_add_boolean (line, "writable", writable);
  tc_json_add_text (line, "reason", problem);
  tc_output_json (line);
}

void
tc_lines_print_login (const TcLoginStatus *status)
{
  GString *line = tc_line_begin ("login", g_get_real_time ());

  tc_json_add_text (line, "state", tc_login_state_names[status->state]);
  tc_json_add_text (line, "url", status->url);
  tc_line_add_time (line, "until", status->until);
  tc_json_add_text (line, "reason", status->reason);
  tc_output_json (line);
}

void
tc_lines_print_documents (const TcAccount *account, const char *problem)
{
  GString *line = tc_line_begin ("documents", g_get_real_time ());
  const char *failure_state = account->lacks_profile ? "missing" : "stale";

  tc_json_add_text (line, "state", problem == NULL ? "current" : failure_state);
  tc_json_add_text (line, "reason", problem);
  tc_output_json (line);
}

void
tc_lines_print_status (TcBoard *board, TcOffNetwork *off_network)
{
  static const char *const fates[MCPTT_N_DATAGRAM_FATES] = {
    "datagrams_accepted", "datagrams_truncated", "datagrams_foreign", "datagrams_echoed"
  };
  const TcBoardState *state = tc_board_get_state (board);
  GString *line = tc_line_begin ("status", g_get_real_time ());

  tc_json_add_text (line, "link", tc_link_state_names[state->link]);
  tc_json_add_integer (line, "active", state->active);
  tc_json_add_integer (line, "calling", state->calling);
  tc_json_add_integer (line, "unacknowledged", state->unacknowledged);
  tc_json_add_integer (line, "awaiting_outcome", state->ended);
  for (McpttDatagramFate fate = 0; off_network != NULL && fate < MCPTT_N_DATAGRAM_FATES; fate++)
    tc_json_add_integer (line, fates[fate], (gint64) tc_off_network_count (off_network, fate));
  tc_output_json (line);
}

void
tc_lines_print_failure (const char *command, const char *reason)
{
  GString *line = tc_line_begin ("request", g_get_real_time ());

  tc_json_add_text (line, "command", command);
  tc_json_add_text (line, "outcome", mcptt_outcome_names[MCPTT_OUTCOME_FAILED]);
  tc_json_add_text (line, "reason", reason);
  tc_output_json (line);
}
