/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

typedef gboolean (*TcBackgroundFunc) (gpointer data, GError **error);
/* @error is NULL if all went well. */
typedef void (*TcBackgroundDoneFunc) (gpointer data, const GError *error);

/* Runs @func on a thread, then @done on the main one. The application waits for both before it
 * exits, so that they can always clean up. */
void tc_background_run (TcBackgroundFunc func, TcBackgroundDoneFunc done, gpointer data);
