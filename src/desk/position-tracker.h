/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* Tracking is asking again and again, while an alert is active. */
typedef struct _TcTracker TcTracker;

typedef void (*TcTrackerFunc) (TcIncident *incident, gpointer data);

TcTracker *tc_tracker_new (guint interval_s, TcTrackerFunc locate, gpointer data);
void tc_tracker_free (TcTracker *self);

/* It stops by itself when the alert ends, or the request is refused. */
void tc_tracker_set (TcTracker *self, TcIncident *incident, gboolean tracked);
