/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Makes the timeout *@id due at the monotonic @deadline, or never if that is 0. @func must set
 * *@id to 0. */
static inline void
tc_timer_set (guint *id, gint64 deadline, GSourceFunc func, gpointer data)
{
  g_clear_handle_id (id, g_source_remove);
  if (deadline != 0)
    *id = g_timeout_add ((guint) MAX ((deadline - g_get_monotonic_time ()) / 1000 + 1, 0), func,
                         data);
}
