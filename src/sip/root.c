/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/root.h"

#include <glib.h>
#include <sofia-sip/su_glib.h>
#include <sofia-sip/su_log.h>

#include "sip/sofia-compat.h"

#define LONGEST_TURN_MS 100
/* GLib leaves this priority to toolkits for redrawing. */
#define PRIORITY_REDRAW (G_PRIORITY_HIGH_IDLE + 20)

static su_root_t *root;
static guint idle_probe;
static guint turn_timer;

G_GNUC_PRINTF (2, 0) static void on_stack_log (void *stream, const char *format, va_list args)
{
  g_logv ("sofia-sip", G_LOG_LEVEL_DEBUG, format, args);
}

/* There is one for the life of the process: taking it down while GTK's main loop winds up crashes.
 */
su_root_t *
tc_sip_get_root (void)
{
  if (root != NULL)
    return root;

  tc_sofia_use_monotonic_clock ();
  su_init ();
  su_log_redirect (NULL, on_stack_log, NULL);
  root = su_glib_root_create (NULL);
  g_source_attach (su_glib_root_gsource (root), NULL);
  tc_sofia_run_timers (root);
  return root;
}

static gboolean
on_turn_over (gpointer unused)
{
  turn_timer = 0;
  g_source_set_priority (su_glib_root_gsource (root), PRIORITY_REDRAW);
  return G_SOURCE_REMOVE;
}

static gboolean
on_others_served (gpointer unused)
{
  if (turn_timer == 0)
    g_source_set_priority (su_glib_root_gsource (root), G_PRIORITY_DEFAULT);

  g_clear_handle_id (&turn_timer, g_source_remove);
  idle_probe = 0;
  return G_SOURCE_REMOVE;
}

void
tc_sip_root_share_time (void)
{
  if (idle_probe != 0)
    return;

  idle_probe = g_idle_add_full (PRIORITY_REDRAW, on_others_served, NULL, NULL);
  turn_timer = g_timeout_add (LONGEST_TURN_MS, on_turn_over, NULL);
}
