/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/root.h"

#include <dlfcn.h>
#include <glib.h>
#include <pthread.h>
#include <sofia-sip/su_glib.h>
#include <sofia-sip/su_log.h>

#include "sip/agent.h"

/* sofia-sip times its transactions by the wall clock: a step forward would fail them all, and a
 * step back would stall them. So we give it a monotonic clock. Its GSource asks GLib for the wall
 * time regardless; our clock runs far ahead of that, and a source of our own runs the timers. */
#define CLOCK_START_S (1UL << 33)

/* The library exports these two, and declares neither. */
su_duration_t su_timer_next_expires (const su_timer_queue_t *timers, su_time_t now);
extern void (*_su_time) (su_time_t *time); /* NOLINT(bugprone-reserved-identifier) */

static su_root_t *root;

/* At exit, sofia-sip 1.12.11 deletes thread-specific key 0, which it never made. It is GLib's,
 * which then aborts if a thread starts. This stands in front of the C library's function. */
int
pthread_key_delete (pthread_key_t key)
{
  int (*real) (pthread_key_t) = (int (*) (pthread_key_t)) dlsym (RTLD_NEXT, "pthread_key_delete");

  return key != 0 ? real (key) : 0;
}

static void
read_clock (su_time_t *time)
{
  gulong now = (gulong) g_get_monotonic_time ();

  *time = (su_time_t){ CLOCK_START_S + now / G_USEC_PER_SEC, now % G_USEC_PER_SEC };
}

static gboolean
prepare_timers (GSource *source, int *out_timeout)
{
  su_duration_t left = su_timer_next_expires (su_task_timers (su_root_task (root)), su_now ());

  /* It rounds down to milliseconds. */
  *out_timeout = left > 0 ? (int) MIN (left, G_MAXINT - 1) + 1 : 0;
  return left <= 0;
}

static gboolean
run_timers (GSource *source, GSourceFunc callback, gpointer data)
{
  su_duration_t unused = 0;

  su_timer_expire (su_task_timers (su_root_task (root)), &unused, su_now ());
  return G_SOURCE_CONTINUE;
}

G_GNUC_PRINTF (2, 0) static void on_stack_log (void *stream, const char *format, va_list args)
{
  g_logv ("sofia-sip", G_LOG_LEVEL_DEBUG, format, args);
}

/* One for the life of the process: taking it down while GTK's main loop winds up crashes. */
su_root_t *
tc_sip_get_root (void)
{
  static GSourceFuncs timer_funcs = { .prepare = prepare_timers, .dispatch = run_timers };
  g_autoptr (GSource) timers = NULL;
  su_timer_t *first;

  if (root != NULL)
    return root;

  _su_time = read_clock;
  su_init ();
  su_log_redirect (NULL, on_stack_log, NULL);
  root = su_glib_root_create (NULL);
  g_source_attach (su_glib_root_gsource (root), NULL);

  /* su_timer_next_expires() crashes on a queue that has never held a timer. */
  first = su_timer_create (su_root_task (root), 1);
  su_timer_set (first, NULL, NULL);
  su_timer_destroy (first);

  timers = g_source_new (&timer_funcs, sizeof (GSource));
  g_source_attach (timers, NULL);
  return root;
}

void
tc_sip_set_priority (int priority)
{
  g_source_set_priority (su_glib_root_gsource (tc_sip_get_root ()), priority);
}
