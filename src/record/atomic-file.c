/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/atomic-file.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gunixoutputstream.h>
#include <glib/gstdio.h>

static gboolean
check (int result, GError **error)
{
  int cause = errno;

  if (result < 0)
    g_set_error_literal (error, G_IO_ERROR, (int) g_io_error_from_errno (cause),
                         g_strerror (cause));

  return result >= 0;
}

gboolean
tc_atomic_file_write (const char *path, TcWriteFunc func, gpointer data, GCancellable *cancellable,
                      GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *draft = g_build_filename (folder, ".tocsin-XXXXXX", NULL);
  int fd = g_mkstemp_full (draft, O_WRONLY | O_CLOEXEC, 0666);
  g_autoptr (GOutputStream) stream = NULL;

  if (!check (fd, error))
    return FALSE;

  stream = g_unix_output_stream_new (fd, TRUE);
  if (func (stream, data, error) && check (fsync (fd), error)
      && g_output_stream_close (stream, NULL, error)
      && !g_cancellable_set_error_if_cancelled (cancellable, error)
      && check (g_rename (draft, path), error))
    return TRUE;

  g_unlink (draft);
  return FALSE;
}
