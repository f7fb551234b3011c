/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/time-text.h"

#include <glib/gi18n.h>

/* The last second of the year 9999, less a day for time zones: GDateTime goes no further. */
#define LAST_SECOND G_GINT64_CONSTANT (253402214399)

static gint64
to_seconds (gint64 time)
{
  return CLAMP (time / G_USEC_PER_SEC, 0, LAST_SECOND);
}

char *
tc_time_to_rfc3339 (gint64 time)
{
  g_autoptr (GDateTime) utc = g_date_time_new_from_unix_utc (to_seconds (time));
  g_autofree char *seconds = g_date_time_format (utc, "%Y-%m-%dT%H:%M:%S");

  return g_strdup_printf ("%s.%03dZ", seconds, (int) (MAX (time, 0) % G_USEC_PER_SEC / 1000));
}

char *
tc_time_to_clock (gint64 time)
{
  g_autoptr (GDateTime) then = g_date_time_new_from_unix_local (to_seconds (time));
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();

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
