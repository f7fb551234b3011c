/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"
#include "desk/diagnostics/check-lines.h"

/* The lines of a check that are about forwarding. */

/* Whether each target's files can be used. It sends nothing, and any thread may do this. */
void tc_check_forwards (const TcConfig *config, GArray *lines);

/* Sends each target a test, and runs the main loop until all have answered or failed to. */
void tc_check_forwards_with_test (const TcConfig *config, GArray *lines);

/* How each target of a running desk stands just now. */
void tc_check_forwarding_state (TcDesk *desk, GArray *lines);
