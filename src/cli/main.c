/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <glib/gi18n.h>

#include "base/worker.h"
#include "cli/check.h"
#include "cli/export.h"
#include "cli/lines.h"
#include "cli/login-command.h"
#include "cli/output.h"
#include "cli/password.h"
#include "cli/watch.h"
#include "desk/board/checkpoint.h"
#include "desk/journal/journal-file.h"

static TcExitStatus
run_alerts (TcConfig *taken)
{
  g_autoptr (TcConfig) config = taken;
  g_autoptr (GError) error = NULL;
  g_autoptr (TcBoard) board = tc_checkpoint_load_board (config, NULL, &error);

  if (error != NULL)
    return tc_program_fail (error);

  tc_lines_print_active (board, NULL);
  return TC_EXIT_DONE;
}

static TcExitStatus
run_verify (TcConfig *taken)
{
  g_autoptr (TcConfig) config = taken;
  g_autofree char *path = tc_config_get_journal_path (config);
  g_autoptr (GError) error = NULL;
  gint64 count = 0;

  if (!tc_journal_file_verify (path, &count, &error))
    return tc_program_fail (error);

  g_print (ngettext ("%lu record, and the chain is unbroken.\n",
                     "%lu records, and the chain is unbroken.\n", (gulong) count),
           (gulong) count);
  return TC_EXIT_DONE;
}

typedef TcExitStatus (*ActionFunc) (TcConfig *config);

static ActionFunc
find_action (const char *name)
{
  static const struct
  {
    const char *name;
    ActionFunc run;
  } actions[] = {
    { "watch", tc_watch_run },       { "alerts", run_alerts }, { "check", tc_check_run },
    { "password", tc_password_run }, { "verify", run_verify }, { "login", tc_login_command_run },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    if (g_str_equal (name, actions[i].name))
      return actions[i].run;

  return NULL;
}

int
main (int argc, char **argv)
{
  g_autofree char *path = NULL;
  g_auto (TcExportOptions) export = { NULL };
  const GOptionEntry entries[] = {
    { "config", 'c', 0, G_OPTION_ARG_FILENAME, &path, N_ ("The desk’s configuration"),
      N_ ("FILE") },
    { "format", 0, 0, G_OPTION_ARG_STRING, &export.format, N_ ("For export: csv, geojson or json"),
      N_ ("FORMAT") },
    { "from", 0, 0, G_OPTION_ARG_STRING, &export.from,
      N_ ("For export: only incidents raised at or after this"), N_ ("TIME") },
    { "to", 0, 0, G_OPTION_ARG_STRING, &export.to,
      N_ ("For export: only incidents raised before this, or on this date"), N_ ("TIME") },
    { NULL },
  };
  g_autoptr (GOptionContext) context = NULL;
  g_autoptr (GError) error = NULL;
  TcExitStatus status;
  gboolean exports;
  ActionFunc action;
  TcConfig *config;

  tc_program_init ("tocsin-cli");
  context = g_option_context_new (_ ("COMMAND"));
  g_option_context_set_summary (
      context, _ ("A desk for MCPTT emergency alerts, without a window.\n\n"
                  "Commands:\n"
                  "  watch     Run the desk: JSON lines out, commands in\n"
                  "  alerts    Print the active alerts from the journal\n"
                  "  check     Check the configuration, the journal and signing on\n"
                  "  export    Print the journal’s incidents as CSV, GeoJSON or JSON\n"
                  "  login     Sign in with a browser, for the next start of the desk\n"
                  "  password  Put the password in the keyring\n"
                  "  verify    Check the journal’s hash chain"));
  g_option_context_add_main_entries (context, entries, NULL);
  tc_program_parse (context, &argc, &argv);

  action = argc == 2 ? find_action (argv[1]) : NULL;
  exports = argc == 2 && g_str_equal (argv[1], "export");
  if (action == NULL && !exports)
    {
      tc_program_say ("%s", _ ("Name one command. Try --help."));
      return TC_EXIT_USAGE;
    }

  if (!exports && (export.format != NULL || export.from != NULL || export.to != NULL))
    {
      tc_program_say ("%s", _ ("Only export takes --format, --from and --to."));
      return TC_EXIT_USAGE;
    }

  if (path == NULL)
    path = tc_config_find ();
  if (path == NULL)
    {
      tc_program_say (_ ("There is no %s/tocsin/tocsin.conf. Name a configuration with --config."),
                      g_get_user_config_dir ());
      return TC_EXIT_USAGE;
    }

  config = tc_config_load (path, &error);
  if (config == NULL)
    return tc_program_fail (error);

  for (guint i = 0; config->warnings[i] != NULL; i++)
    tc_program_say ("%s", config->warnings[i]);

  status = exports ? tc_export_run (config, &export) : action (config);
  tc_worker_wait_for_all (g_get_monotonic_time () + TC_WORKER_EXIT_WAIT);
  tc_output_finish (action != tc_watch_run);
  return status;
}
