/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/watch.h"

#include <gio/gunixinputstream.h>
#include <glib/gi18n.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/commands.h"
#include "cli/lines.h"
#include "cli/output.h"
#include "cli/voice-lines.h"
#include "desk/lines.h"

/* What has been printed of the desk's own state. */
typedef struct
{
  guint login_revision;
  guint documents_revision;
  gboolean has_documents;
  char *documents_problem;
  char *faults[TC_N_FAULTS];
} Printed;

static void
on_line (GObject *input, GAsyncResult *result, gpointer data)
{
  g_autofree char *line =
      g_data_input_stream_read_line_finish (G_DATA_INPUT_STREAM (input), result, NULL, NULL);

  /* The end of input is not the end of the watch. */
  if (line == NULL)
    return;

  tc_commands_run (data, line);
  g_data_input_stream_read_line_async (G_DATA_INPUT_STREAM (input), G_PRIORITY_DEFAULT, NULL,
                                       on_line, data);
}

static void
on_board_changed (TcBoard *board, const TcChange *change, gpointer data)
{
  tc_lines_print_change (change);
}

static void
on_located (TcRoster *roster, const char *user, const McpttPosition *position)
{
  tc_lines_print_position (user, position);
}

static void
on_room_changed (TcRoom *room)
{
  tc_lines_print_room (tc_room_get_state (room));
}

/* The other faults have lines of their own. */
static void
on_faults_changed (TcFaults *faults, Printed *printed)
{
  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    if ((fault == TC_FAULT_DEAF || fault == TC_FAULT_GROUP_UNHEARD)
        && g_strcmp0 (tc_faults_get_cause (faults, fault), printed->faults[fault]) != 0)
      {
        tc_text_set (&printed->faults[fault], tc_faults_get_cause (faults, fault));
        tc_output_json (
            tc_line_for_fault (g_get_real_time (), tc_fault_names[fault], printed->faults[fault]));
      }
}

static void
on_journal_changed (TcDesk *desk, gpointer data)
{
  const char *problem = tc_desk_get_journal_problem (desk);

  tc_lines_print_journal (problem == NULL, problem);
  if (problem != NULL)
    tc_program_say (_ ("The journal cannot be written. Events are kept in memory until it can. %s"),
                    problem);
}

static void
on_link_changed (TcDesk *desk, Printed *printed)
{
  const TcAccount *account = &tc_desk_get_config (desk)->account;
  TcLink *link = tc_client_get_link (tc_desk_get_client (desk));
  TcLogin *login = tc_link_get_login (link);
  const char *problem = NULL;
  TcProgress documents = tc_link_get_progress (link, TC_STEP_DOCUMENTS, &problem);

  if (login != NULL && tc_login_get_status (login)->revision != printed->login_revision)
    {
      printed->login_revision = tc_login_get_status (login)->revision;
      tc_lines_print_login (tc_login_get_status (login));
    }

  if (documents >= TC_PROGRESS_DONE
      && (!printed->has_documents || account->revision != printed->documents_revision
          || g_strcmp0 (problem, printed->documents_problem) != 0))
    {
      printed->has_documents = TRUE;
      printed->documents_revision = account->revision;
      tc_text_set (&printed->documents_problem, problem);
      tc_lines_print_documents (account, problem);
    }
}

static gboolean
on_stop_signal (gpointer data)
{
  tc_desk_stop (data);
  return G_SOURCE_CONTINUE;
}

static void
print_restored (TcBoard *board)
{
  GListModel *groups = tc_board_get_groups (board);
  GListModel *incidents = tc_board_get_incidents (board);

  if (tc_board_get_state (board)->journal_notice != NULL)
    tc_lines_print_journal (TRUE, tc_board_get_state (board)->journal_notice);
  tc_lines_print_active (board, "restored");

  for (guint i = 0; i < g_list_model_get_n_items (groups); i++)
    {
      g_autoptr (TcGroup) group = g_list_model_get_item (groups, i);

      if (mcptt_group_state_is_raised (&tc_group_get_state (group)->protocol))
        tc_output_json (tc_line_for_group (group, g_get_real_time (), NULL, NULL));
    }

  /* Those that ring come first. */
  for (guint i = 0; i < tc_board_get_state (board)->unacknowledged; i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage != TC_INCIDENT_ACTIVE)
        tc_lines_print_missed (incident);
      else if (state->lacks_alert)
        tc_output_json (tc_line_for_group (tc_board_find_group (board, state->group),
                                           state->raised_time, NULL, incident));
    }
}

TcExitStatus
tc_watch_run (TcConfig *config)
{
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  g_autoptr (GInputStream) standard_input = g_unix_input_stream_new (STDIN_FILENO, FALSE);
  g_autoptr (GDataInputStream) input = g_data_input_stream_new (standard_input);
  g_autoptr (GError) error = NULL;
  g_autoptr (TcDesk) desk = tc_desk_new (config, &error);
  Printed printed = { 0 };

  if (desk == NULL)
    return tc_program_fail (error);

  tc_program_on_stop (on_stop_signal, desk);
  print_restored (tc_desk_get_board (desk));
  if (tc_desk_get_journal_problem (desk) != NULL)
    on_journal_changed (desk, NULL);

  g_signal_connect (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), NULL);
  g_signal_connect (tc_desk_get_roster (desk), "located", G_CALLBACK (on_located), NULL);
  if (tc_desk_get_room (desk) != NULL)
    g_signal_connect (tc_desk_get_room (desk), "changed", G_CALLBACK (on_room_changed), NULL);
  /* A desk that forwards has all its faults in the journal, and so on the board. */
  if (config->forwards->len == 0)
    g_signal_connect (tc_desk_get_faults (desk), "changed", G_CALLBACK (on_faults_changed),
                      &printed);
  g_signal_connect (desk, "journal-changed", G_CALLBACK (on_journal_changed), NULL);
  g_signal_connect (desk, "link-changed", G_CALLBACK (on_link_changed), &printed);
  g_signal_connect_swapped (desk, "stopped", G_CALLBACK (g_main_loop_quit), loop);
  tc_voice_lines_follow (desk);
  g_data_input_stream_read_line_async (input, G_PRIORITY_DEFAULT, NULL, on_line, desk);

  tc_desk_start (desk);
  g_main_loop_run (loop);
  g_signal_handlers_disconnect_by_data (tc_desk_get_faults (desk), &printed);
  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    g_free (printed.faults[fault]);
  g_free (printed.documents_problem);
  return TC_EXIT_DONE;
}
