/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* The lines of status that an incident, a group's row and the desk's own alert have in common. */

/* Adds a line on how an attempt to end something stands, if there is anything to say. */
void tc_status_text_add_outcome (GString *lines, McpttOutcome outcome, const char *reason);
/* Adds "Not confirmed since…", unless @since is 0. */
void tc_status_text_add_unconfirmed (GString *lines, gint64 since);

/* "fix 0:04 old" or, if the position has no date, "reported 0:04 ago". @steady is its time on the
 * clock of tc_clock_now(). */
char *tc_status_text_describe_age (const McpttPosition *position, gint64 steady);

/* "from 14:02:10 to 14:09:55 (7:45)". */
char *tc_status_text_describe_gap (const TcGap *gap);
