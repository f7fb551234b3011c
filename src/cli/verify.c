/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/verify.h"

#include <glib/gi18n.h>

#include "desk/journal/journal-file.h"

TcExitStatus
tc_verify_run (TcConfig *taken)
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
