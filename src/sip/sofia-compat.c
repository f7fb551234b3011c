/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/sofia-compat.h"

#include <glib.h>
#include <sofia-sip/su_uniqueid.h>

#if SOFIA_IS_OLD
/* The library's GSource asks GLib for the wall time, whatever clock it is given. Our clock runs far
 * ahead of that, so that GSource never finds a timer due, and a source of our own runs them. */
#define CLOCK_START_S (1UL << 33)
#else
/* The library's GSource adds this to GLib's monotonic time. */
#define CLOCK_START_S 2208988800UL
#endif

static void
read_clock (su_time_t *time)
{
  gulong now = (gulong) g_get_monotonic_time ();

  *time = (su_time_t){ CLOCK_START_S + now / G_USEC_PER_SEC, now % G_USEC_PER_SEC };
}

#if SOFIA_IS_OLD

/* The library exports these two, and declares neither. */
su_duration_t su_timer_next_expires (const su_timer_queue_t *timers, su_time_t now);
extern void (*_su_time) (su_time_t *time); /* NOLINT(bugprone-reserved-identifier) */

static su_timer_queue_t *timers;

/* At exit the library deletes the thread-specific key of its random numbers, even if it never made
 * one. That would be key 0, which is GLib's, and GLib then aborts if a thread starts. */
__attribute__ ((constructor)) static void
make_random_key (void)
{
  su_random ();
}

void
tc_sofia_use_monotonic_clock (void)
{
  _su_time = read_clock;
}

static gboolean
prepare_timers (GSource *source, int *out_timeout)
{
  su_duration_t left = su_timer_next_expires (timers, su_now ());

  /* The library has rounded down to milliseconds. */
  *out_timeout = left > 0 ? (int) MIN (left, G_MAXINT - 1) + 1 : 0;
  return left <= 0;
}

static gboolean
expire_timers (GSource *source, GSourceFunc callback, gpointer data)
{
  su_duration_t unused = 0;

  su_timer_expire (timers, &unused, su_now ());
  return G_SOURCE_CONTINUE;
}

void
tc_sofia_run_timers (su_root_t *root)
{
  static GSourceFuncs funcs = { .prepare = prepare_timers, .dispatch = expire_timers };
  g_autoptr (GSource) source = g_source_new (&funcs, sizeof (GSource));
  su_timer_t *first = su_timer_create (su_root_task (root), 1);

  /* su_timer_next_expires() crashes on a queue that has never held a timer. */
  su_timer_set (first, NULL, NULL);
  su_timer_destroy (first);

  timers = su_task_timers (su_root_task (root));
  g_source_attach (source, NULL);
}

#else

void
tc_sofia_use_monotonic_clock (void)
{
  su_set_time_func (read_clock);
}

/* The library's own GSource runs them. */
void
tc_sofia_run_timers (su_root_t *root)
{
}

#endif
