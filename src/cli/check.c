/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/check.h"

#include "desk/diagnostics/check-forward.h"
#include "desk/diagnostics/check.h"

typedef struct
{
  GMainLoop *loop;
  TcExitStatus status;
} Run;

static void
print_lines (const GArray *lines, Run *run)
{
  for (guint i = 0; i < lines->len; i++)
    {
      const TcCheckLine *line = &g_array_index (lines, TcCheckLine, i);

      g_print ("%-8s %s\n", tc_verdict_get_word (line->verdict), line->text);
      if (line->verdict == TC_VERDICT_FAILED)
        {
          tc_program_say ("%s", line->text);
          run->status = TC_EXIT_FAILED;
        }
    }
}

static void
on_done (const GArray *lines, gpointer data)
{
  Run *run = data;

  print_lines (lines, run);
  g_main_loop_quit (run->loop);
}

static TcExitStatus
run_check (TcConfig *config, gboolean sends_test)
{
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  g_autoptr (GArray) lines = tc_check_lines_new ();
  Run run = { loop, TC_EXIT_DONE };

  tc_check_files (config, lines);
  if (sends_test)
    tc_check_forwards_with_test (config, lines);
  print_lines (lines, &run);

  tc_check_start (config, NULL, on_done, &run);
  g_main_loop_run (loop);
  return run.status;
}

TcExitStatus
tc_check_run (TcConfig *config)
{
  return run_check (config, FALSE);
}

TcExitStatus
tc_check_run_with_test (TcConfig *config)
{
  return run_check (config, TRUE);
}
