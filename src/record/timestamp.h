/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/time-text.h"

/* Times for the record, which is read elsewhere and later: local, and with their offset. */

/* "2026-03-01T14:05:02.120+02:00" */
char *tc_timestamp_to_iso8601 (gint64 time);

/* "2026-03-01 14:05:02 +02:00" */
char *tc_timestamp_to_text (gint64 time);

typedef enum
{
  TC_BOUND_FROM,
  TC_BOUND_TO /* a bare date then means the end of that day */
} TcBound;

/* A date, with or without a time and an offset. Fails with TC_ERROR_INPUT. */
gboolean tc_timestamp_parse (const char *text, TcBound bound, gint64 *out_time, GError **error);
