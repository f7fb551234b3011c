/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/application.h"

int
main (int argc, char **argv)
{
  g_autofree char *path = NULL;
  gboolean demo = FALSE;
  const GOptionEntry entries[] = {
    { "config", 'c', 0, G_OPTION_ARG_FILENAME, &path, N_ ("The desk’s configuration"),
      N_ ("FILE") },
    { "demo", 0, 0, G_OPTION_ARG_NONE, &demo, N_ ("Run the exercise"), NULL },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);

  tc_program_init ("tocsin");
  g_option_context_set_summary (context, _ ("A dispatcher’s console for MCPTT emergency alerts."));
  g_option_context_add_main_entries (context, entries, NULL);
  tc_program_parse (context, &argc, &argv);

  if (argc != 1 || (demo && path != NULL))
    {
      tc_program_say ("%s", _ ("Give --config or --demo at most. Try --help."));
      return TC_EXIT_USAGE;
    }

  return tc_application_run (path, demo);
}
