/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/backoff.h"

guint
tc_backoff_jitter (guint ms)
{
  return (guint) (ms * g_random_double_range (0.75, 1));
}

guint
tc_backoff_next (TcBackoff *self)
{
  self->last_ms = CLAMP (2 * self->last_ms, self->first_ms, self->longest_ms);
  return tc_backoff_jitter (self->last_ms);
}

void
tc_backoff_reset (TcBackoff *self)
{
  self->last_ms = 0;
}

gboolean
tc_backoff_is_active (const TcBackoff *self)
{
  return self->last_ms != 0;
}
