/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The waits between attempts at something that keeps failing. Each is twice the last, up to a
 * limit, and is shortened at random so that those who failed together do not retry together. */
typedef struct
{
  guint first_ms;
  guint longest_ms;
  guint last_ms; /* 0 until the first failure */
} TcBackoff;

/* Counts a failure, and returns the milliseconds to wait. */
guint tc_backoff_next (TcBackoff *self);
void tc_backoff_reset (TcBackoff *self);

/* Whether there has been a failure since the last reset. */
gboolean tc_backoff_is_active (const TcBackoff *self);

/* From three quarters of @ms to all of it. */
guint tc_backoff_jitter (guint ms);
