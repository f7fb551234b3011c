/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Alerts over time, and how quickly they were handled. */

/* The time to acknowledge of an incident that nobody has acknowledged. It ranks as the slowest, so
 * that ignoring an alert can never improve a figure. */
#define TC_SPAN_NEVER G_MAXINT64

static inline GTimeSpan
tc_span_or_never (GTimeSpan span)
{
  return span >= 0 ? span : TC_SPAN_NEVER;
}

/* Each is negative if there are no spans, and may be TC_SPAN_NEVER. */
typedef struct
{
  GTimeSpan median;
  GTimeSpan p95; /* by nearest rank: the shortest span that 95% do not exceed */
  GTimeSpan longest;
} TcSpread;

/* Sorts the GTimeSpans. */
TcSpread tc_spans_measure (GArray *spans);

typedef enum
{
  TC_STEP_HOUR,
  TC_STEP_DAY,
  TC_STEP_WEEK,
  TC_STEP_MONTH,
  TC_STEP_YEAR
} TcStep;

/* The start of the local calendar's hour, day and so on that is @offset after the one with @time in
 * it. */
gint64 tc_step_find_start (gint64 time, TcStep step, int offset);

typedef enum
{
  TC_MEASURE_COUNT,
  TC_MEASURE_TO_ACKNOWLEDGE,
  TC_MEASURE_TO_END,
  TC_N_MEASURES
} TcMeasure;

typedef struct
{
  gint64 start;
  gint64 values[TC_N_MEASURES]; /* a count, and two medians as in a TcSpread */
} TcBucket;

typedef struct
{
  TcStep step;
  GArray *buckets; /* TcBuckets of the local calendar, oldest first; empty with no records */
  TcBucket whole;
  GTimeSpan longest[TC_N_MEASURES];
} TcStatistics;

/* One incident. A span is negative if that has not happened. */
typedef struct
{
  gint64 raised;
  GTimeSpan to_acknowledge;
  GTimeSpan to_end;
} TcSample;

/* Sorts the TcSamples. */
TcStatistics *tc_statistics_new (GArray *samples);
void tc_statistics_free (TcStatistics *self);

/* "2026-03-01 14:00", "2026-03-01", "2026-03" or "2026", as the step requires. */
char *tc_statistics_name_bucket (const TcStatistics *self, guint index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcStatistics, tc_statistics_free)
