/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <glib/gi18n.h>

#include "base/worker.h"
#include "cli/check.h"
#include "cli/export.h"
#include "cli/lines.h"
#include "cli/login-command.h"
#include "cli/map-commands.h"
#include "cli/output.h"
#include "cli/password.h"
#include "cli/summary-command.h"
#include "cli/verify.h"
#include "cli/watch.h"
#include "desk/board/checkpoint.h"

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

typedef TcExitStatus (*ActionFunc) (TcConfig *config);

static ActionFunc
find_action (const char *name)
{
  static const struct
  {
    const char *name;
    ActionFunc run;
  } actions[] = {
    { "watch", tc_watch_run },
    { "alerts", run_alerts },
    { "check", tc_check_run },
    { "password", tc_password_run },
    { "room-password", tc_room_password_run },
    { "verify", tc_verify_run },
    { "login", tc_login_command_run },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    if (g_str_equal (name, actions[i].name))
      return actions[i].run;

  return NULL;
}

/* GOption would take the longitude -70.5 for options. With a space before it, it is a word. */
static void
shield_negative_numbers (GStrv arguments)
{
  gboolean takes_numbers = FALSE;

  for (GStrv word = arguments; *word != NULL; word++)
    {
      if (takes_numbers && (*word)[0] == '-' && (g_ascii_isdigit ((*word)[1]) || (*word)[1] == '.'))
        {
          g_autofree char *number = *word;

          *word = g_strconcat (" ", number, NULL);
        }

      takes_numbers |= tc_map_command_find (*word) != NULL;
    }
}

static void
say_warnings (const TcConfig *config, gboolean with_map)
{
  g_auto (GStrv) problems = tc_site_map_list_problems (config->map);

  for (guint i = 0; config->warnings[i] != NULL; i++)
    tc_program_say ("%s", config->warnings[i]);
  for (guint i = 0; with_map && problems[i] != NULL; i++)
    tc_program_say ("%s", problems[i]);
}

int
main (int argc, char **argv)
{
  g_autofree char *path = NULL;
  g_auto (TcExportOptions) export = { NULL };
  gboolean sends_test = FALSE;
  const GOptionEntry entries[] = {
    { "config", 'c', 0, G_OPTION_ARG_FILENAME, &path, N_ ("The desk’s configuration"),
      N_ ("FILE") },
    { "format", 0, 0, G_OPTION_ARG_STRING, &export.format, N_ ("For export: csv, geojson or json"),
      N_ ("FORMAT") },
    { "from", 0, 0, G_OPTION_ARG_STRING, &export.from,
      N_ ("For export and summary: the start of the period"), N_ ("TIME") },
    { "to", 0, 0, G_OPTION_ARG_STRING, &export.to,
      N_ ("For export and summary: its end, or its last date"), N_ ("TIME") },
    { "send-test", 0, 0, G_OPTION_ARG_NONE, &sends_test,
      N_ ("For check: send a test to each target of forwarding") },
    { NULL },
  };
  g_autoptr (GOptionContext) context = NULL;
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) arguments = g_strdupv (argv);
  g_autofree char **words = NULL;
  g_autofree char *text = NULL;
  TcMapCommandFunc map_command;
  TcExitStatus status;
  gboolean exports;
  gboolean summarises;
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
                  "  find      Print the streets and places that match the TEXT after it\n"
                  "  login     Sign in with a browser, for the next start of the desk\n"
                  "  password  Put the password in the keyring\n"
                  "  room-password\n"
                  "            Put the password of the room’s database in the keyring\n"
                  "  summary   Print a period’s figures as JSON\n"
                  "  verify    Check the journal’s hash chain\n"
                  "  where     Print the street at the LATITUDE and LONGITUDE after it"));
  g_option_context_add_main_entries (context, entries, NULL);
  shield_negative_numbers (arguments);
  words = g_memdup2 (arguments, (gsize) (argc + 1) * sizeof *arguments);
  tc_program_parse (context, &argc, &words);

  action = argc == 2 ? find_action (words[1]) : NULL;
  exports = argc == 2 && g_str_equal (words[1], "export");
  summarises = argc == 2 && g_str_equal (words[1], "summary");
  map_command = argc >= 2 ? tc_map_command_find (words[1]) : NULL;
  if (action == NULL && !exports && !summarises && map_command == NULL)
    {
      tc_program_say ("%s", _ ("Name one command. Try --help."));
      return TC_EXIT_USAGE;
    }

  if (!exports && export.format != NULL)
    {
      tc_program_say ("%s", _ ("Only export takes --format."));
      return TC_EXIT_USAGE;
    }

  if (!exports && !summarises && (export.from != NULL || export.to != NULL))
    {
      tc_program_say ("%s", _ ("Only export and summary take --from and --to."));
      return TC_EXIT_USAGE;
    }

  if (sends_test && action != tc_check_run)
    {
      tc_program_say ("%s", _ ("Only check takes --send-test."));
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

  /* A check has lines of its own for the map. */
  say_warnings (config, action != tc_check_run);

  if (map_command != NULL)
    {
      text = g_strjoinv (" ", words + (argc > 2 && g_str_equal (words[2], "--") ? 3 : 2));
      status = map_command (config, text);
    }
  else if (sends_test)
    status = tc_check_run_with_test (config);
  else if (summarises)
    status = tc_summary_command_run (config, export.from, export.to);
  else
    status = exports ? tc_export_run (config, &export) : action (config);

  tc_worker_wait_for_all (g_get_monotonic_time () + TC_WORKER_EXIT_WAIT);
  tc_output_finish (action != tc_watch_run);
  return status;
}
