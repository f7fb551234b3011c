/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>
#include <time.h>

/* A clock for ages and deadlines, and the way between it and the time of day. */

/* Microseconds on a clock that never steps and, unlike GLib's monotonic one, counts a suspend. */
static inline gint64
tc_clock_now (void)
{
  struct timespec now;

  clock_gettime (CLOCK_BOOTTIME, &now);
  return (gint64) now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

/* A Unix time in the future counts as now. */
static inline gint64
tc_clock_from_wall (gint64 wall)
{
  return tc_clock_now () - MAX (g_get_real_time () - MAX (wall, 0), 0);
}

static inline gint64
tc_clock_to_wall (gint64 steady)
{
  return g_get_real_time () - (tc_clock_now () - steady);
}
