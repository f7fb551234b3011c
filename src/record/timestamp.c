/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/timestamp.h"

#include <glib/gi18n.h>

#include "base/error.h"

char *
tc_timestamp_to_iso8601 (gint64 time)
{
  g_autoptr (GDateTime) local = tc_time_to_local (time);
  g_autofree char *seconds = g_date_time_format (local, "%Y-%m-%dT%H:%M:%S");
  g_autofree char *offset = g_date_time_format (local, "%:z");

  return g_strdup_printf ("%s.%03d%s", seconds, (int) (MAX (time, 0) % G_USEC_PER_SEC / 1000),
                          offset);
}

char *
tc_timestamp_to_text (gint64 time)
{
  g_autoptr (GDateTime) local = tc_time_to_local (time);

  return g_date_time_format (local, "%Y-%m-%d %H:%M:%S %:z");
}

/* NULL unless @text is one of our forms. GLib wants the seconds, and an offset with no space. */
static char *
to_iso8601 (const char *text, gboolean *out_bare_date)
{
  g_autoptr (GRegex) form =
      g_regex_new ("^\\s*(\\d{4}-\\d\\d-\\d\\d)(?:[T ](\\d\\d:\\d\\d)(:\\d\\d(?:\\.\\d+)?)? "
                   "?(Z|[+-][\\d:]+)?)?\\s*$",
                   G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  g_autofree char *seconds = NULL;
  g_autofree char *whole = NULL;

  if (!g_regex_match (form, text, 0, &match))
    return NULL;

  *out_bare_date = g_match_info_get_match_count (match) == 2;
  if (*out_bare_date)
    return g_match_info_expand_references (match, "\\1T00:00:00", NULL);

  seconds = g_match_info_fetch (match, 3);
  whole = g_match_info_expand_references (
      match, seconds != NULL && *seconds != '\0' ? "\\1T\\2\\3\\4" : "\\1T\\2:00\\4", NULL);
  return g_ascii_strup (whole, -1);
}

gboolean
tc_timestamp_parse (const char *text, TcBound bound, gint64 *out_time, GError **error)
{
  gboolean bare_date = FALSE;
  g_autofree char *iso = to_iso8601 (text, &bare_date);
  g_autoptr (GTimeZone) zone = g_time_zone_new_local ();
  g_autoptr (GDateTime) time = iso != NULL ? g_date_time_new_from_iso8601 (iso, zone) : NULL;
  g_autoptr (GDateTime) next_day = NULL;

  if (time == NULL)
    {
      g_set_error (error, TC_ERROR, TC_ERROR_INPUT,
                   _ ("“%s” is not a time. Write 2026-03-01, 2026-03-01 14:05 or "
                      "2026-03-01T14:05:00+02:00."),
                   text);
      return FALSE;
    }

  if (bare_date && bound == TC_BOUND_TO)
    next_day = g_date_time_add_days (time, 1);

  *out_time = g_date_time_to_unix (next_day != NULL ? next_day : time) * G_USEC_PER_SEC
              + g_date_time_get_microsecond (time);
  return TRUE;
}
