/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Finds a time for chores that can wait: when events have been few for a moment, or when so many
 * have come that the chores should wait no longer. After a flood it also hands the flood's memory
 * back. */
typedef struct _TcLull TcLull;

TcLull *tc_lull_new (void (*func) (gpointer data), gpointer data);
void tc_lull_free (TcLull *self);

/* Call it for each event. */
void tc_lull_disturb (TcLull *self);
