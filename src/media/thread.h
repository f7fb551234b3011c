/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A TcMediaThread runs a main loop of its own, so that media never waits for the main thread, nor
 * the main thread for media. Its context is that thread's default. */
typedef struct _TcMediaThread TcMediaThread;

typedef void (*TcMediaFunc) (gpointer data);

TcMediaThread *tc_media_thread_new (const char *name);

/* Returns when all that has been passed to it has run. */
void tc_media_thread_free (TcMediaThread *self);

/* Calls run in the order in which they were passed. */
void tc_media_thread_call (TcMediaThread *self, TcMediaFunc func, gpointer data);

/* g_timeout_add() for the calling thread's context. */
GSource *tc_media_timeout_new (guint interval_ms, GSourceFunc func, gpointer data);

/* Destroys and unrefs *@source, unless it is NULL. */
void tc_media_source_clear (GSource **source);

/* Sets the ready time to a monotonic @deadline, or to never if that is 0. */
static inline void
tc_media_source_set_deadline (GSource *source, gint64 deadline)
{
  g_source_set_ready_time (source, deadline != 0 ? deadline : -1);
}
