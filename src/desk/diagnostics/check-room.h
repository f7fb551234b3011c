/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"
#include "desk/diagnostics/check-lines.h"

/* Connects to the room, if there is one, which may take some seconds. Any thread may do this. */
void tc_check_room (const TcConfig *config, GArray *lines);

/* How a running desk stands with its room, if it has one. */
void tc_check_room_state (TcDesk *desk, GArray *lines);
