/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* Shared between long work on one thread and whoever waits for it on another. */
typedef struct
{
  GCancellable *cancellable; /* may be NULL */
  int thousandths;           /* of the stage in hand; atomic */
} TcJobProgress;

/* FALSE if the work is to stop. @self may be NULL. */
static inline gboolean
tc_job_progress_update (TcJobProgress *self, gint64 done, gint64 total, GError **error)
{
  if (self == NULL)
    return TRUE;

  g_atomic_int_set (&self->thousandths, (int) (1000.0 * (double) done / (double) MAX (total, 1)));
  return !g_cancellable_set_error_if_cancelled (self->cancellable, error);
}
