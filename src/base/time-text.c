/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/time-text.h"

#include <glib/gi18n.h>

/* The end of the year 9000, which leaves GDateTime room for arithmetic. */
#define LAST_SECOND G_GINT64_CONSTANT (221876928000)
#define ZONE_LIFETIME (10 * G_TIME_SPAN_SECOND)

static gint64
to_seconds (gint64 time)
{
  return CLAMP (time / G_USEC_PER_SEC, 0, LAST_SECOND);
}

/* The zone is kept for a few seconds, because GLib would look at the disk for it each time. */
GDateTime *
tc_time_to_local (gint64 time)
{
  static GMutex mutex;
  static GTimeZone *zone;
  static gint64 looked_up;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&mutex);
  g_autoptr (GDateTime) utc = g_date_time_new_from_unix_utc (to_seconds (time));

  if (zone == NULL || g_get_monotonic_time () - looked_up > ZONE_LIFETIME)
    {
      g_clear_pointer (&zone, g_time_zone_unref);
      zone = g_time_zone_new_local ();
      looked_up = g_get_monotonic_time ();
    }

  return g_date_time_to_timezone (utc, zone);
}

char *
tc_time_to_rfc3339 (gint64 time)
{
  time_t seconds = (time_t) to_seconds (time);
  struct tm utc;

  gmtime_r (&seconds, &utc);
  return g_strdup_printf ("%04d-%02d-%02dT%02d:%02d:%02d.%03dZ", utc.tm_year + 1900, utc.tm_mon + 1,
                          utc.tm_mday, utc.tm_hour, utc.tm_min, utc.tm_sec,
                          (int) (MAX (time, 0) % G_USEC_PER_SEC / 1000));
}

char *
tc_time_to_clock (gint64 time)
{
  g_autoptr (GDateTime) then = tc_time_to_local (time);
  g_autoptr (GDateTime) now = tc_time_to_local (g_get_real_time ());

  if (g_date_time_get_year (then) == g_date_time_get_year (now)
      && g_date_time_get_day_of_year (then) == g_date_time_get_day_of_year (now))
    return g_date_time_format (then, "%H:%M:%S");

  return g_date_time_format (then, "%Y-%m-%d %H:%M:%S");
}

char *
tc_duration_to_text (GTimeSpan duration)
{
  guint seconds = (guint) CLAMP (duration / G_TIME_SPAN_SECOND, 0, G_MAXINT);

  if (seconds < 3600)
    return g_strdup_printf ("%u:%02u", seconds / 60, seconds % 60);

  return g_strdup_printf ("%u:%02u:%02u", seconds / 3600, seconds / 60 % 60, seconds % 60);
}
