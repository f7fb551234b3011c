/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* Records the outcome of incident @id, which may have left the board. If the journal has no such
 * incident, that is said on standard error. */
void tc_outcome_command_run (TcDesk *desk, gint64 id, TcFinding finding);
