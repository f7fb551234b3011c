/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/request.h"

/* The lines of status that a card, a group's row and the desk's own alert have in common. */

/* Adds a line on how an attempt to end something stands, if there is anything to say. */
void tc_status_text_add_outcome (GString *lines, McpttOutcome outcome, const char *reason);
/* Adds "Not confirmed since…", unless @since is 0. */
void tc_status_text_add_unconfirmed (GString *lines, gint64 since);
