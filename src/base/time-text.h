/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Times are Unix microseconds. */

/* From any thread. One outside the years 1970 to 9000 is taken as the nearest inside. */
GDateTime *tc_time_to_local (gint64 time);

/* RFC 3339 in UTC, with milliseconds. */
char *tc_time_to_rfc3339 (gint64 time);

/* Local "14:05:02", with the date unless it is today. */
char *tc_time_to_clock (gint64 time);

/* "0:42", "12:05", "3:12:05". */
char *tc_duration_to_text (GTimeSpan duration);
