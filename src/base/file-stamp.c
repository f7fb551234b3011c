/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/file-stamp.h"

#include <glib/gstdio.h>

#include "base/text.h"

/* Unlike the time of modification, that of the last status change cannot be set by a copy. */
static void
add_file (GChecksum *sum, const char *path)
{
  g_autofree char *line = NULL;
  GStatBuf status;

  if (g_stat (path, &status) != 0)
    status = (GStatBuf){ 0 };

  line =
      g_strdup_printf ("%s %" G_GUINT64_FORMAT " %" G_GINT64_FORMAT " %" G_GINT64_FORMAT ".%ld\n",
                       path, (guint64) status.st_ino, (gint64) status.st_size,
                       (gint64) status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
  g_checksum_update (sum, (const guchar *) line, -1);
}

static char *
read_state (const char *path)
{
  g_autoptr (GChecksum) sum = g_checksum_new (G_CHECKSUM_SHA256);
  g_auto (GStrv) files = tc_folder_list (path, ".xml", NULL);

  if (files == NULL)
    add_file (sum, path);
  for (guint i = 0; files != NULL && files[i] != NULL; i++)
    add_file (sum, files[i]);

  return g_strdup (g_checksum_get_string (sum));
}

void
tc_file_stamp_init (TcFileStamp *self, const char *path)
{
  g_return_if_fail (self != NULL && path != NULL);

  *self = (TcFileStamp){ g_strdup (path), read_state (path) };
}

void
tc_file_stamp_clear (TcFileStamp *self)
{
  g_clear_pointer (&self->path, g_free);
  g_clear_pointer (&self->state, g_free);
}

gboolean
tc_file_stamp_update (TcFileStamp *self)
{
  g_autofree char *before = NULL;

  g_return_val_if_fail (self != NULL && self->path != NULL, FALSE);

  before = g_steal_pointer (&self->state);
  self->state = read_state (self->path);
  return !g_str_equal (before, self->state);
}
