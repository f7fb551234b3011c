/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/log.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/time-text.h"

#define MAX_BACKLOG_SIZE ((gsize) 4 * 1024 * 1024)
#define EXIT_WAIT G_TIME_SPAN_SECOND

static struct
{
  GMutex mutex;
  GCond changed;
  GQueue lines; /* the head stays here while it is being written */
  gsize size;
  guint n_dropped;
  gboolean shows_times;
  gboolean has_writer;
} backlog;

static void
append_line (const char *message)
{
  g_autofree char *time = backlog.shows_times ? tc_time_to_rfc3339 (g_get_real_time ()) : NULL;
  char *line = g_strdup_printf ("%s%s%s: %s\n", time != NULL ? time : "", time != NULL ? " " : "",
                                g_get_prgname (), message);

  g_queue_push_tail (&backlog.lines, line);
  backlog.size += strlen (line);
  g_cond_broadcast (&backlog.changed);
}

/* Not through stdio, whose lock exit() would wait for. */
static void
write_line (const char *line)
{
  const char *charset = NULL;
  g_autofree char *converted =
      g_get_console_charset (&charset)
          ? NULL
          : g_convert_with_fallback (line, -1, charset, "UTF-8", "?", NULL, NULL, NULL);

  for (const char *rest = converted != NULL ? converted : line; *rest != '\0';)
    {
      ssize_t written = write (STDERR_FILENO, rest, strlen (rest));

      if (written >= 0)
        rest += written;
      else if (errno == EAGAIN)
        poll (&(struct pollfd){ .fd = STDERR_FILENO, .events = POLLOUT }, 1, -1);
      else if (errno != EINTR)
        return;
    }
}

static const char *
wait_for_line (void)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&backlog.mutex);

  while (g_queue_is_empty (&backlog.lines))
    g_cond_wait (&backlog.changed, &backlog.mutex);

  return g_queue_peek_head (&backlog.lines);
}

static void
finish_line (void)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&backlog.mutex);
  g_autofree char *line = g_queue_pop_head (&backlog.lines);

  backlog.size -= strlen (line);
  if (backlog.n_dropped > 0 && backlog.size < MAX_BACKLOG_SIZE / 2)
    {
      g_autofree char *gap = g_strdup_printf (
          ngettext ("%u line is missing here, because the log was not being read.",
                    "%u lines are missing here, because the log was not being read.",
                    backlog.n_dropped),
          backlog.n_dropped);

      backlog.n_dropped = 0;
      append_line (gap);
    }

  g_cond_broadcast (&backlog.changed);
}

static gpointer
run_writer (gpointer unused)
{
  for (;;)
    {
      write_line (wait_for_line ());
      finish_line ();
    }

  return NULL;
}

/* Waits for as long as the reader keeps taking lines. */
static void
flush_at_exit (void)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&backlog.mutex);

  while (
      !g_queue_is_empty (&backlog.lines)
      && g_cond_wait_until (&backlog.changed, &backlog.mutex, g_get_monotonic_time () + EXIT_WAIT))
    continue;
}

void
tc_log_show_times (void)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&backlog.mutex);

  backlog.shows_times = TRUE;
}

void
tc_log_write (const char *message)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&backlog.mutex);

  if (!backlog.has_writer)
    {
      backlog.has_writer = TRUE;
      g_thread_unref (g_thread_new ("log", run_writer, NULL));
      (void) atexit (flush_at_exit);
    }

  if (backlog.n_dropped > 0 || backlog.size >= MAX_BACKLOG_SIZE)
    backlog.n_dropped++;
  else
    append_line (message);
}
