/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/file-queue.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <utime.h>

#include "base/error.h"

struct _TcFileQueue
{
  GThreadPool *thread;
  GCancellable *closed;
};

typedef enum
{
  ACTION_WRITE,
  ACTION_TOUCH,
  ACTION_REMOVE
} Action;

typedef struct
{
  Action action;
  char *path;
  GBytes *contents;
  TcFileWrittenFunc func;
  gpointer data;
  GCancellable *closed;
  GError *error;
} Change;

static gboolean
conclude (gpointer data)
{
  g_autofree Change *change = data;

  if (change->func != NULL && !g_cancellable_is_cancelled (change->closed))
    change->func (change->path, change->error, change->data);

  g_clear_pointer (&change->contents, g_bytes_unref);
  g_clear_error (&change->error);
  g_object_unref (change->closed);
  g_free (change->path);
  return G_SOURCE_REMOVE;
}

static gboolean
write_file (const char *path, GBytes *contents, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);

  if (g_mkdir (folder, 0700) != 0 && errno != EEXIST)
    return tc_error_at (error, folder, 0, "%s", g_strerror (errno));

  /* GLib would keep the mode of a file that is there. */
  g_chmod (path, 0600);
  return g_file_set_contents_full (path, g_bytes_get_data (contents, NULL),
                                   (gssize) g_bytes_get_size (contents),
                                   G_FILE_SET_CONTENTS_CONSISTENT, 0600, error);
}

static void
carry_out (gpointer data, gpointer unused)
{
  Change *change = data;

  if (change->action == ACTION_WRITE)
    write_file (change->path, change->contents, &change->error);
  else if (change->action == ACTION_TOUCH)
    g_utime (change->path, NULL);
  else
    g_unlink (change->path);

  g_idle_add_full (G_PRIORITY_DEFAULT, conclude, change, NULL);
}

static void
push (TcFileQueue *self, Change change)
{
  change.closed = g_object_ref (self->closed);
  g_thread_pool_push (self->thread, g_memdup2 (&change, sizeof change), NULL);
}

void
tc_file_queue_write (TcFileQueue *self, const char *path, GBytes *contents, TcFileWrittenFunc func,
                     gpointer data)
{
  push (self, (Change){ ACTION_WRITE, g_strdup (path), g_bytes_ref (contents), func, data });
}

void
tc_file_queue_write_text (TcFileQueue *self, const char *path, const char *text,
                          TcFileWrittenFunc func, gpointer data)
{
  g_autoptr (GBytes) contents = g_bytes_new (text, strlen (text));

  tc_file_queue_write (self, path, contents, func, data);
}

void
tc_file_queue_touch (TcFileQueue *self, const char *path)
{
  push (self, (Change){ ACTION_TOUCH, g_strdup (path) });
}

void
tc_file_queue_remove (TcFileQueue *self, const char *path)
{
  push (self, (Change){ ACTION_REMOVE, g_strdup (path) });
}

TcFileQueue *
tc_file_queue_new (void)
{
  TcFileQueue *self = g_new (TcFileQueue, 1);

  *self =
      (TcFileQueue){ g_thread_pool_new (carry_out, NULL, 1, FALSE, NULL), g_cancellable_new () };
  return self;
}

void
tc_file_queue_free (TcFileQueue *self)
{
  g_cancellable_cancel (self->closed);
  g_thread_pool_free (self->thread, FALSE, TRUE);
  g_object_unref (self->closed);
  g_free (self);
}
