/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/statistics.h"

#include "record/timestamp.h"

#define MIN_BUCKETS 12
#define MAX_BUCKETS 62

static int
compare_numbers (gconstpointer a, gconstpointer b)
{
  return (*(const gint64 *) a > *(const gint64 *) b) - (*(const gint64 *) a < *(const gint64 *) b);
}

static int
compare_raised (gconstpointer a, gconstpointer b)
{
  return compare_numbers (&((const TcSample *) a)->raised, &((const TcSample *) b)->raised);
}

TcSpread
tc_spans_measure (GArray *spans)
{
  const GTimeSpan *sorted = (const GTimeSpan *) spans->data;
  gsize count = spans->len;
  GTimeSpan below, above;

  if (count == 0)
    return (TcSpread){ -1, -1, -1 };

  g_array_sort (spans, compare_numbers);
  below = sorted[(count - 1) / 2];
  above = sorted[count / 2];
  return (TcSpread){ .median = above == TC_SPAN_NEVER ? above : below + (above - below) / 2,
                     .p95 = sorted[(count * 95 + 99) / 100 - 1],
                     .longest = sorted[count - 1] };
}

/* @out_longest may be NULL. */
static TcBucket
measure (const TcSample *samples, guint count, GTimeSpan *out_longest)
{
  TcBucket bucket = { .values = { count } };

  for (TcMeasure which = TC_MEASURE_TO_ACKNOWLEDGE; which < TC_N_MEASURES; which++)
    {
      g_autoptr (GArray) spans = g_array_sized_new (FALSE, FALSE, sizeof (GTimeSpan), count);
      TcSpread spread;

      /* An incident that is still going on is no lapse, and has no time to end. */
      for (guint i = 0; i < count; i++)
        {
          GTimeSpan span = which == TC_MEASURE_TO_END
                               ? samples[i].to_end
                               : tc_span_or_never (samples[i].to_acknowledge);

          if (span >= 0)
            g_array_append_val (spans, span);
        }

      spread = tc_spans_measure (spans);
      bucket.values[which] = spread.median;
      if (out_longest != NULL)
        out_longest[which] = spread.longest;
    }

  return bucket;
}

static TcStep
choose_step (GTimeSpan span)
{
  static const GTimeSpan lengths[] = { G_TIME_SPAN_HOUR, G_TIME_SPAN_DAY, 7 * G_TIME_SPAN_DAY,
                                       30 * G_TIME_SPAN_DAY };
  TcStep step = TC_STEP_HOUR;

  while (step < TC_STEP_YEAR && span / lengths[step] >= MAX_BUCKETS - 1)
    step++;

  return step;
}

gint64
tc_step_find_start (gint64 time, TcStep step, int offset)
{
  g_autoptr (GDateTime) at = tc_time_to_local (time);
  g_autoptr (GDateTime) day = NULL;
  g_autoptr (GDateTime) start = NULL;
  int days = step == TC_STEP_WEEK ? 7 * offset + 1 - g_date_time_get_day_of_week (at) : offset;

  if (step == TC_STEP_HOUR)
    return (g_date_time_to_unix (at) - (gint64) g_date_time_get_minute (at) * 60
            - g_date_time_get_second (at))
               * G_USEC_PER_SEC
           + offset * G_TIME_SPAN_HOUR;

  day = g_date_time_add_full (at, step == TC_STEP_YEAR ? offset : 0,
                              step == TC_STEP_MONTH ? offset : 0, step < TC_STEP_MONTH ? days : 0,
                              0, 0, 0);
  start = g_date_time_new_local (
      g_date_time_get_year (day), step < TC_STEP_YEAR ? g_date_time_get_month (day) : 1,
      step < TC_STEP_MONTH ? g_date_time_get_day_of_month (day) : 1, 0, 0, 0);
  return g_date_time_to_unix (start) * G_USEC_PER_SEC;
}

static gint64
get_raised (const GArray *samples, guint index)
{
  return g_array_index (samples, TcSample, index).raised;
}

static void
fill_buckets (TcStatistics *self, const GArray *samples)
{
  gint64 first = get_raised (samples, 0);
  gint64 last = get_raised (samples, samples->len - 1);
  guint next = 0;

  self->step = choose_step (last - first);
  first = MIN (first, tc_step_find_start (last, self->step, 1 - MIN_BUCKETS));

  /* The last takes what is left, should a wrong clock have put it centuries away. */
  for (int i = 0; next < samples->len; i++)
    {
      gint64 end = i < MAX_BUCKETS ? tc_step_find_start (first, self->step, i + 1) : G_MAXINT64;
      guint from = next;
      TcBucket bucket;

      while (next < samples->len && get_raised (samples, next) <= end - (i < MAX_BUCKETS))
        next++;

      bucket = measure (&g_array_index (samples, TcSample, from), next - from, NULL);
      bucket.start = tc_step_find_start (first, self->step, i);
      g_array_append_val (self->buckets, bucket);
    }
}

TcStatistics *
tc_statistics_new (GArray *samples)
{
  TcStatistics *self = g_new0 (TcStatistics, 1);

  g_array_sort (samples, compare_raised);
  self->buckets = g_array_new (FALSE, FALSE, sizeof (TcBucket));
  self->whole = measure ((const TcSample *) samples->data, samples->len, self->longest);
  if (samples->len > 0)
    fill_buckets (self, samples);

  return self;
}

void
tc_statistics_free (TcStatistics *self)
{
  g_array_unref (self->buckets);
  g_free (self);
}

char *
tc_statistics_name_bucket (const TcStatistics *self, guint index)
{
  static const int lengths[] = { 16, 10, 10, 7, 4 };
  g_autofree char *stamp =
      tc_timestamp_to_text (g_array_index (self->buckets, TcBucket, index).start);

  return g_strndup (stamp, (gsize) lengths[self->step]);
}
