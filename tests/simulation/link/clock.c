/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "clock.h"

#include <time.h>

static gint64 now = G_TIME_SPAN_DAY;

/* This stands in front of the C library's function. */
int
clock_gettime (clockid_t clock, struct timespec *time) /* NOLINT(readability-inconsistent-*) */
{
  *time = (struct timespec){ now / G_USEC_PER_SEC, now % G_USEC_PER_SEC * 1000 };
  return 0;
}

/* A datagram on loopback has arrived by the time that it is sent, so nothing is ever on its way. */
static int
poll_without_waiting (GPollFD *fds, guint n_fds, int timeout_ms)
{
  int n_ready = g_poll (fds, n_fds, 0);

  now += n_ready == 0 && timeout_ms > 0 ? timeout_ms * G_TIME_SPAN_MILLISECOND : 1;
  return n_ready;
}

void
sim_clock_install (void)
{
  g_main_context_set_poll_func (NULL, poll_without_waiting);
}

static gboolean
on_time_up (gpointer data)
{
  *(gboolean *) data = TRUE;
  return G_SOURCE_REMOVE;
}

void
sim_clock_run (guint ms)
{
  gboolean is_up = FALSE;

  g_timeout_add (ms, on_time_up, &is_up);
  while (!is_up)
    g_main_context_iteration (NULL, TRUE);
}
