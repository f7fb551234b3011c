/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/rate-limit.h"

#include <math.h>

#define SWEEP_PERIOD_S 10
#define MAX_BUCKETS 100000

struct _TcRateLimit
{
  double event_span;   /* the microseconds in which one event drains */
  GHashTable *buckets; /* key → the monotonic time, a double, at which it will be empty */
  guint timer;
};

static gboolean
is_empty (gpointer key, gpointer empty_time, gpointer unused)
{
  return *(double *) empty_time <= (double) g_get_monotonic_time ();
}

static gboolean
on_sweep_due (gpointer data)
{
  TcRateLimit *self = data;

  g_hash_table_foreach_remove (self->buckets, is_empty, NULL);
  return G_SOURCE_CONTINUE;
}

TcRateLimit *
tc_rate_limit_new (double per_second)
{
  TcRateLimit *self;

  g_return_val_if_fail (per_second > 0, NULL);

  self = g_new (TcRateLimit, 1);
  *self = (TcRateLimit){
    .event_span = G_USEC_PER_SEC / per_second,
    .buckets = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free),
    .timer = g_timeout_add_seconds (SWEEP_PERIOD_S, on_sweep_due, self),
  };
  return self;
}

void
tc_rate_limit_free (TcRateLimit *self)
{
  g_source_remove (self->timer);
  g_hash_table_unref (self->buckets);
  g_free (self);
}

void
tc_rate_limit_count (TcRateLimit *self, const char *key)
{
  double *empty_time = g_hash_table_lookup (self->buckets, key);
  double now = (double) g_get_monotonic_time ();

  /* With no room for its bucket a newcomer goes uncounted, which is better than locked out. */
  if (empty_time == NULL && g_hash_table_size (self->buckets) >= MAX_BUCKETS)
    return;

  if (empty_time == NULL)
    {
      empty_time = g_new0 (double, 1);
      g_hash_table_insert (self->buckets, g_strdup (key), empty_time);
    }

  *empty_time = MAX (*empty_time, now) + self->event_span;
}

guint
tc_rate_limit_get_wait (TcRateLimit *self, const char *key, double burst)
{
  const double *empty_time = g_hash_table_lookup (self->buckets, key);
  double excess;

  if (empty_time == NULL)
    return 0;

  excess = *empty_time - (double) g_get_monotonic_time () - (burst - 1) * self->event_span;
  return excess > 0 ? (guint) ceil (excess / G_USEC_PER_SEC) : 0;
}
