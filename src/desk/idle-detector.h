/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Finds a time for chores that can wait: when events have been few for a moment, or when so many
 * have come that the chores should wait no longer. */
typedef struct _TcLull TcLull;

/* @events is how many have come since the last time. */
typedef void (*TcLullFunc) (guint events, gpointer data);

TcLull *tc_lull_new (TcLullFunc func, gpointer data);
void tc_lull_free (TcLull *self);

/* Call it for each event. */
void tc_lull_disturb (TcLull *self);
