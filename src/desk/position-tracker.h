/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"
#include "desk/config/config.h"

/* Asks again and again where callers are, while their alerts are active: those whom a dispatcher
 * has picked or, with track-alerts, all of them. */
typedef struct _TcPositionTracker TcPositionTracker;

typedef void (*TcPositionTrackerFunc) (TcIncident *incident, gpointer data);

/* @config and @board must outlive it. */
TcPositionTracker *tc_position_tracker_new (const TcConfig *config, TcBoard *board,
                                            TcPositionTrackerFunc locate, gpointer data);
void tc_position_tracker_free (TcPositionTracker *self);

/* Call after each change of the board, with the incident that has begun to ring, or NULL. */
void tc_position_tracker_update (TcPositionTracker *self, TcIncident *ringing);

/* It stops by itself when the alert ends, or the request is refused. */
void tc_position_tracker_set (TcPositionTracker *self, TcIncident *incident, TcTracking tracking);
