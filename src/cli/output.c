/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/output.h"

#include <errno.h>
#include <glib-unix.h>
#include <limits.h>
#include <poll.h>

#include "base/json-writer.h"

#define LAST_CHANCE_MS 1000

static GString *waiting;
static gsize written;
static guint watch;

/* A reader may stay behind for months. Waiting for a half keeps the copying linear. */
static void
drop_written (void)
{
  if (written < waiting->len / 2)
    return;

  g_string_erase (waiting, 0, (gssize) written);
  written = 0;
}

/* Returns whether all is written. A pipe that polls as writable takes PIPE_BUF bytes at once. */
static gboolean
flush (int timeout_ms)
{
  struct pollfd output = { STDOUT_FILENO, POLLOUT };

  while (written < waiting->len)
    {
      ssize_t count;

      if (poll (&output, 1, timeout_ms) == 0)
        {
          drop_written ();
          return FALSE;
        }

      count = write (STDOUT_FILENO, waiting->str + written, MIN (waiting->len - written, PIPE_BUF));
      if (count < 0 && errno != EINTR && errno != EAGAIN)
        break; /* nobody is there to read it */
      written += (gsize) MAX (count, 0);
    }

  g_string_truncate (waiting, 0);
  written = 0;
  return TRUE;
}

static gboolean
on_writable (int fd, GIOCondition condition, gpointer data)
{
  if (!flush (0))
    return G_SOURCE_CONTINUE;

  watch = 0;
  return G_SOURCE_REMOVE;
}

void
tc_output_line (const char *text)
{
  if (waiting == NULL)
    waiting = g_string_new (NULL);

  g_string_append_c (g_string_append (waiting, text), '\n');
  /* The line is written at the main loop's next turn, together with any others of this turn. */
  if (watch == 0)
    watch = g_unix_fd_add_full (G_PRIORITY_HIGH, STDOUT_FILENO, G_IO_OUT | G_IO_ERR, on_writable,
                                NULL, NULL);
}

void
tc_output_json (GString *object)
{
  g_autofree char *text = tc_json_end (object);

  tc_output_line (text);
}

void
tc_output_finish (gboolean patiently)
{
  if (waiting != NULL)
    flush (patiently ? -1 : LAST_CHANCE_MS);
}
