/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The timers of floor control are deadlines on the caller's monotonic clock, and 0 when stopped. */

/* T1 and T103: after so long without media, a talker counts as gone. */
#define MCPTT_END_OF_MEDIA (4 * G_TIME_SPAN_SECOND)

static inline gint64
mcptt_deadline_earlier (gint64 a, gint64 b)
{
  return a == 0 || (b != 0 && b < a) ? b : a;
}

/* Whether it has expired, in which case it is stopped. */
static inline gboolean
mcptt_deadline_take (gint64 *deadline, gint64 now)
{
  if (*deadline == 0 || now < *deadline)
    return FALSE;

  *deadline = 0;
  return TRUE;
}
