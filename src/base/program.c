/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/program.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <locale.h>
#include <stdio.h>

#include "base/error.h"
#include "base/log.h"
#include "base/text.h"
#include "config.h"

/* Beside the program, so that they are found in the build folder and wherever it is installed. */
static char *
find_translations (void)
{
  static const char *const places[] = { "../share/locale", "../po" };
  g_autofree char *folder = tc_program_get_folder ();

  for (gsize i = 0; i < G_N_ELEMENTS (places); i++)
    {
      g_autofree char *path = g_canonicalize_filename (places[i], folder);

      if (g_file_test (path, G_FILE_TEST_IS_DIR))
        return g_steal_pointer (&path);
    }

  return g_strdup (LOCALEDIR);
}

void
tc_program_init (const char *name)
{
  g_autofree char *translations = find_translations ();

  g_set_prgname (name);
  (void) setlocale (LC_ALL, "");

  /* In the plain C locale, GLib would print every accent and quotation mark as "?". */
  if (g_strcmp0 (setlocale (LC_CTYPE, NULL), "C") == 0)
    (void) setlocale (LC_CTYPE, "C.UTF-8");

  bindtextdomain (GETTEXT_PACKAGE, translations);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);

  /* A reader that goes away must not take a desk or a server with it. */
  (void) signal (SIGPIPE, SIG_IGN);
}

void
tc_program_parse (GOptionContext *context, int *argc, char ***argv)
{
  static gboolean show_version;
  static const GOptionEntry entries[] = {
    { "version", 0, 0, G_OPTION_ARG_NONE, &show_version, N_ ("Show the version"), NULL },
    { NULL },
  };
  g_autoptr (GError) error = NULL;

  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse (context, argc, argv, &error))
    {
      tc_program_say (_ ("%s. Try --help."), error->message);
      exit (TC_EXIT_USAGE);
    }

  if (show_version)
    {
      g_print ("%s %s\n", g_get_prgname (), PACKAGE_VERSION);
      exit (TC_EXIT_DONE);
    }
}

void
tc_program_say (const char *format, ...)
{
  g_autofree char *message = NULL;
  g_autofree char *line = NULL;
  va_list args;

  va_start (args, format);
  message = g_strdup_vprintf (format, args);
  va_end (args);

  line = tc_text_printable (message);
  tc_log_write (line);
}

TcExitStatus
tc_program_fail (const GError *error)
{
  tc_program_say ("%s", error->message);
  return g_error_matches (error, TC_ERROR, TC_ERROR_INPUT) ? TC_EXIT_USAGE : TC_EXIT_FAILED;
}

void
tc_program_on_stop (GSourceFunc handler, gpointer data)
{
  g_unix_signal_add (SIGINT, handler, data);
  g_unix_signal_add (SIGTERM, handler, data);
}

const char *
tc_program_get_version (void)
{
  return PACKAGE_VERSION;
}

char *
tc_program_get_folder (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);

  return g_path_get_dirname (program != NULL ? program : "/");
}

gboolean
tc_program_is_in_flatpak (void)
{
  return g_file_test ("/.flatpak-info", G_FILE_TEST_EXISTS);
}
