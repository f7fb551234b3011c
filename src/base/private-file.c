/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/private-file.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <utime.h>

#include "base/error.h"

typedef struct
{
  char *path;
  GBytes *contents;
  TcFileWrittenFunc func;
  gpointer data;
} Change;

static void
on_done (gpointer data, const GError *error)
{
  g_autofree Change *change = data;

  if (change->func != NULL && !g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    change->func (change->path, error, change->data);

  g_clear_pointer (&change->contents, g_bytes_unref);
  g_free (change->path);
}

static void
start (TcWorker *worker, TcWorkFunc func, Change change)
{
  tc_worker_run (worker, func, on_done, g_memdup2 (&change, sizeof change));
}

static gboolean
write_file (gpointer data, GError **error)
{
  const Change *change = data;
  g_autofree char *folder = g_path_get_dirname (change->path);

  if (g_mkdir (folder, 0700) != 0 && errno != EEXIST)
    return tc_error_at (error, folder, 0, "%s", g_strerror (errno));

  /* GLib would keep the mode of a file that is there. */
  g_chmod (change->path, 0600);
  return g_file_set_contents_full (change->path, g_bytes_get_data (change->contents, NULL),
                                   (gssize) g_bytes_get_size (change->contents),
                                   G_FILE_SET_CONTENTS_CONSISTENT, 0600, error);
}

void
tc_private_file_write (TcWorker *worker, const char *path, GBytes *contents, TcFileWrittenFunc func,
                       gpointer data)
{
  start (worker, write_file, (Change){ g_strdup (path), g_bytes_ref (contents), func, data });
}

void
tc_private_file_write_text (TcWorker *worker, const char *path, const char *text,
                            TcFileWrittenFunc func, gpointer data)
{
  g_autoptr (GBytes) contents = g_bytes_new (text, strlen (text));

  tc_private_file_write (worker, path, contents, func, data);
}

static gboolean
touch_file (gpointer change, GError **error)
{
  g_utime (((const Change *) change)->path, NULL);
  return TRUE;
}

void
tc_private_file_touch (TcWorker *worker, const char *path)
{
  start (worker, touch_file, (Change){ .path = g_strdup (path) });
}

static gboolean
remove_file (gpointer change, GError **error)
{
  g_unlink (((const Change *) change)->path);
  return TRUE;
}

void
tc_private_file_remove (TcWorker *worker, const char *path)
{
  start (worker, remove_file, (Change){ .path = g_strdup (path) });
}
