/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

#include "base/json.h"
#include "base/log.h"
#include "base/program.h"
#include "base/text.h"
#include "base/worker.h"
#include "server/import/import.h"
#include "server/server.h"

static gboolean
on_stop (gpointer loop)
{
  g_main_loop_quit (loop);
  return G_SOURCE_CONTINUE;
}

static gboolean
on_hangup (gpointer server)
{
  tc_server_reload (server);
  return G_SOURCE_CONTINUE;
}

/* For whoever started us: that we are ready and, with port 0, where. */
static void
announce (TcServer *server)
{
  g_autofree char *address = tc_sip_address_to_string (tc_server_get_address (server));
  g_autoptr (JsonObject) object = json_object_new ();
  g_autofree char *line = NULL;

  tc_json_set_text (object, "event", "listening");
  tc_json_set_text (object, "address", address);
  line = tc_json_write (object);
  (void) puts (line);
  (void) fflush (stdout);
}

static TcExitStatus
serve (const char *path)
{
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  g_autoptr (TcServer) server = NULL;
  g_autoptr (GError) error = NULL;
  TcServerConfig *config;

  tc_log_show_times ();
  config = tc_server_config_load (path, &error);
  for (guint i = 0; config != NULL && config->warnings[i] != NULL; i++)
    tc_program_say ("%s", config->warnings[i]);

  server = config != NULL ? tc_server_new (config, &error) : NULL;
  if (server == NULL)
    return tc_program_fail (error);

  tc_program_on_stop (on_stop, loop);
  g_unix_signal_add (SIGHUP, on_hangup, server);
  announce (server);
  g_main_loop_run (loop);

  g_clear_pointer (&server, tc_server_free);
  tc_worker_wait_for_all (g_get_monotonic_time () + TC_WORKER_EXIT_WAIT);
  return TC_EXIT_DONE;
}

static TcExitStatus
refuse_usage (const char *fix)
{
  tc_program_say ("%s", fix);
  return TC_EXIT_USAGE;
}

int
main (int argc, char **argv)
{
  g_autofree char *path = NULL;
  g_auto (TcImportOptions) import = { NULL };
  const GOptionEntry entries[] = {
    { "config", 'c', 0, G_OPTION_ARG_FILENAME, &path, N_ ("The server’s configuration"),
      N_ ("FILE") },
    { "domain", 0, 0, G_OPTION_ARG_STRING, &import.domain,
      N_ ("For import: the host of the users’ MCPTT IDs"), N_ ("DOMAIN") },
    { "into", 0, 0, G_OPTION_ARG_FILENAME, &import.folder, N_ ("For import: the site’s folder"),
      N_ ("FOLDER") },
    { "listen", 0, 0, G_OPTION_ARG_STRING, &import.listen,
      N_ ("For import: the server’s address, if the site is new"), N_ ("ADDRESS") },
    { "dry-run", 0, 0, G_OPTION_ARG_NONE, &import.is_dry_run,
      N_ ("For import: only list what would change"), NULL },
    { NULL },
  };
  g_autoptr (GOptionContext) context = NULL;

  tc_program_init ("tocsin-server");
  context = g_option_context_new (_ ("[COMMAND]"));
  g_option_context_set_summary (
      context,
      _ ("The participating and controlling functions for MCPTT emergency alerts.\n\n"
         "Commands:\n"
         "  import FILE    Make or update a site from a spreadsheet that is saved as CSV"));
  g_option_context_add_main_entries (context, entries, NULL);
  tc_program_parse (context, &argc, &argv);

  if (argc > 1 && g_str_equal (argv[1], "import"))
    {
      if (argc != 3 || path != NULL || import.domain == NULL || tc_text_is_empty (import.folder))
        return refuse_usage (_ ("Write “import FILE --domain DOMAIN --into FOLDER”."));

      import.file = argv[2];
      return tc_import_run (&import);
    }

  if (path == NULL || argc != 1 || import.domain != NULL || import.folder != NULL
      || import.listen != NULL || import.is_dry_run)
    return refuse_usage (_ ("Name a configuration with --config, and nothing else."));

  return serve (path);
}
