/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* Tracking is asking again and again, while an alert is active. */
typedef struct _TcPositionTracker TcPositionTracker;

typedef void (*TcPositionTrackerFunc) (TcIncident *incident, gpointer data);

TcPositionTracker *tc_position_tracker_new (guint interval_s, TcPositionTrackerFunc locate,
                                            gpointer data);
void tc_position_tracker_free (TcPositionTracker *self);

/* It stops by itself when the alert ends, or the request is refused. */
void tc_position_tracker_set (TcPositionTracker *self, TcIncident *incident, gboolean tracked);
