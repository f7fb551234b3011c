/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/off-network/off-network.h"
#include "desk/board/board.h"
#include "desk/room/room.h"
#include "desk/units/roster.h"

/* The JSON lines on standard output. docs/command-line.md gives their fields. */

/* Every active alert. @extra names a member that is set to true, or is NULL. */
void tc_lines_print_active (TcBoard *board, const char *extra);
/* One that has ended, and has yet to be acknowledged. */
void tc_lines_print_missed (TcIncident *incident);
void tc_lines_print_status (TcBoard *board, TcOffNetwork *off_network);
void tc_lines_print_change (const TcChange *change);
/* A line for each unit of @group or, with NULL, for each of all, and one that ends the list. */
void tc_lines_print_units (TcRoster *roster, const char *group);
/* Of a user who has no incident. */
void tc_lines_print_position (const char *user, const McpttPosition *position);
void tc_lines_print_room (const TcRoomState *room);
void tc_lines_print_journal (gboolean writable, const char *problem);
void tc_lines_print_login (const TcLoginStatus *status);
/* @problem may be NULL. */
void tc_lines_print_documents (const TcAccount *account, const char *problem);

/* The answer to a command that could not even be tried. */
void tc_lines_print_failure (const char *command, const char *reason);
