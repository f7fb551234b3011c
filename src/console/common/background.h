/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

typedef gboolean (*TcBackgroundFunc) (gpointer data, GError **error);
/* @error is NULL if all went well. */
typedef void (*TcBackgroundDoneFunc) (gpointer data, const GError *error);

/* Runs @func on a thread, then @done on the main one. The application waits for both before it
 * exits, so that they can always clean up. */
void tc_background_run (TcBackgroundFunc func, TcBackgroundDoneFunc done, gpointer data);

/* For heavy work that recurs. malloc gives each thread an arena, and on changing threads the work
 * would leave one after another at its own high-water mark. */
GThreadPool *tc_background_thread_new (void);
void tc_background_run_on (GThreadPool *thread, TcBackgroundFunc func, TcBackgroundDoneFunc done,
                           gpointer data);
