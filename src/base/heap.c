/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/heap.h"

#include <malloc.h>

static guint timer;

static gboolean
trim (gpointer data)
{
  timer = 0;
#ifdef __GLIBC__
  malloc_trim (0);
#endif
  return G_SOURCE_REMOVE;
}

void
tc_heap_trim_later (guint seconds)
{
  g_clear_handle_id (&timer, g_source_remove);
  timer = g_timeout_add_seconds (seconds, trim, NULL);
}
