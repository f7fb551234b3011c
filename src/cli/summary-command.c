/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/summary-command.h"

#include <gio/gunixoutputstream.h>

#include "base/data-dir.h"
#include "record/filter.h"
#include "record/summary-json.h"

/* Unlike the desk's own output, this fails if the line cannot be written. */
static gboolean
print_summary (const TcSummary *summary, GError **error)
{
  g_autoptr (GOutputStream) stream = g_unix_output_stream_new (STDOUT_FILENO, FALSE);
  g_autofree char *json = tc_summary_to_json (summary);

  return g_output_stream_printf (stream, NULL, NULL, error, "%s\n", json);
}

TcExitStatus
tc_summary_command_run (TcConfig *config, const char *from, const char *to)
{
  g_autoptr (TcConfig) owned = config;
  g_autoptr (TcSummary) summary = NULL;
  g_autoptr (GError) error = NULL;
  TcFilter period = TC_FILTER_ALL;

  if (!tc_filter_set_period (&period, from, to, &error))
    return tc_program_fail (error);

  summary = tc_summary_new (
      &(TcSummaryJob){ .config = owned,
                       .from = period.from,
                       .to = period.to,
                       .desk_is_running = tc_data_dir_is_claimed (owned->data_dir) },
      &error);
  if (summary == NULL)
    return tc_program_fail (error);

  for (guint i = 0; i < summary->warnings->len; i++)
    tc_program_say ("%s", (const char *) summary->warnings->pdata[i]);

  return print_summary (summary, &error) ? TC_EXIT_DONE : tc_program_fail (error);
}
