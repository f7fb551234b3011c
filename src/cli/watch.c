/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/watch.h"

#include <gio/gunixinputstream.h>
#include <glib/gi18n.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/lines.h"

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
on_journal_changed (TcDesk *desk, gpointer data)
{
  const char *problem = tc_desk_get_journal_problem (desk);

  tc_lines_print_journal (problem == NULL, problem);
  if (problem != NULL)
    tc_program_say (_ ("The journal cannot be written. Events are kept in memory until it can. %s"),
                    problem);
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

  if (tc_board_get_state (board)->journal_notice != NULL)
    tc_lines_print_journal (TRUE, tc_board_get_state (board)->journal_notice);
  tc_lines_print_active (board, "restored");

  for (guint i = 0; i < g_list_model_get_n_items (groups); i++)
    {
      g_autoptr (TcGroup) group = g_list_model_get_item (groups, i);

      if (mcptt_group_state_is_raised (&tc_group_get_state (group)->protocol))
        tc_lines_print_group (group, g_get_real_time (), NULL, NULL);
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

  if (desk == NULL)
    return tc_program_fail (error);

  tc_program_on_stop (on_stop_signal, desk);
  print_restored (tc_desk_get_board (desk));
  if (tc_desk_get_journal_problem (desk) != NULL)
    on_journal_changed (desk, NULL);

  g_signal_connect (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), NULL);
  g_signal_connect (desk, "journal-changed", G_CALLBACK (on_journal_changed), NULL);
  g_signal_connect_swapped (desk, "stopped", G_CALLBACK (g_main_loop_quit), loop);
  g_data_input_stream_read_line_async (input, G_PRIORITY_DEFAULT, NULL, on_line, desk);

  tc_desk_start (desk);
  g_main_loop_run (loop);
  return TC_EXIT_DONE;
}
