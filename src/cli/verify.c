/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/verify.h"

#include <glib/gi18n.h>

#include "desk/journal/journal-file.h"
#include "desk/voice/recording.h"

static TcExitStatus
verify_recordings (const TcConfig *config)
{
  g_autoptr (GPtrArray) problems = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;
  guint count = 0;

  if (!tc_recordings_verify (config, &count, problems, &error))
    return tc_program_fail (error);

  for (guint i = 0; i < problems->len; i++)
    tc_program_say ("%s", (const char *) problems->pdata[i]);
  if (problems->len > 0)
    return TC_EXIT_FAILED;

  if (count > 0)
    g_print (ngettext ("%u recording, as it was made.\n", "%u recordings, each as it was made.\n",
                       count),
             count);
  return TC_EXIT_DONE;
}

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
  return verify_recordings (config);
}
