/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/cursor.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/program.h"
#include "base/text.h"

#define SUFFIX ".cursor"

char *
tc_forward_build_path (const TcConfig *config, const char *file)
{
  return g_build_filename (config->data_dir, "forward", file, NULL);
}

static char *
get_path (const TcConfig *config, const TcForwardSetup *setup)
{
  g_autofree char *escaped = g_uri_escape_string (setup->name, NULL, FALSE);
  g_autofree char *file = g_strconcat ("to-", escaped, SUFFIX, NULL);

  return tc_forward_build_path (config, file);
}

static gboolean
parse (const char *text, TcForwardCursor *out_cursor)
{
  g_autofree char *line = tc_text_printable (text);
  g_auto (GStrv) words = tc_text_split_words (line);

  return g_strv_length (words) == 2
         && g_ascii_string_to_signed (words[0], 10, -1, G_MAXINT64, &out_cursor->seq, NULL)
         && g_ascii_string_to_signed (words[1], 10, 0, G_MAXINT64, &out_cursor->time, NULL);
}

gboolean
tc_forward_cursor_load (const TcConfig *config, const TcForwardSetup *setup,
                        TcForwardCursor *out_cursor)
{
  g_autofree char *path = get_path (config, setup);
  g_autofree char *text = tc_file_read_text (path, NULL);
  GStatBuf status;

  if (g_stat (path, &status) != 0)
    return FALSE;

  if (text == NULL || !parse (text, out_cursor))
    {
      tc_program_say (_ ("%s cannot be read, so forwarding goes on from when it was written."),
                      path);
      *out_cursor = (TcForwardCursor){ -1, (gint64) status.st_mtime * G_USEC_PER_SEC };
    }

  return TRUE;
}

void
tc_forward_cursor_save (TcWorker *worker, const TcConfig *config, const TcForwardSetup *setup,
                        TcForwardCursor cursor, TcFileWrittenFunc func, gpointer data)
{
  g_autofree char *path = get_path (config, setup);
  g_autofree char *text =
      g_strdup_printf ("%" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n", cursor.seq, cursor.time);

  tc_private_file_write_text (worker, path, text, func, data);
}

static gboolean
is_in_use (const TcConfig *config, const char *path)
{
  for (guint i = 0; i < config->forwards->len; i++)
    {
      g_autofree char *used = get_path (config, config->forwards->pdata[i]);

      if (g_str_equal (used, path))
        return TRUE;
    }

  return FALSE;
}

static gboolean
prune (gpointer config, GError **error)
{
  g_autofree char *folder = tc_forward_build_path (config, NULL);
  g_auto (GStrv) paths = tc_folder_list (folder, SUFFIX, error);

  for (guint i = 0; paths != NULL && paths[i] != NULL; i++)
    if (!is_in_use (config, paths[i]))
      g_remove (paths[i]);

  return paths != NULL;
}

/* Most desks have no such folder, so a failure is no news. */
static void
on_pruned (gpointer config, const GError *error)
{
  tc_config_free (config);
}

void
tc_forward_cursors_prune (const TcConfig *config)
{
  tc_worker_run_alone (prune, on_pruned, tc_config_hold (config));
}
