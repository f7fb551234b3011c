/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/change.h"

/* The board as JSON lines, which "watch" prints and forwarding sends. docs/command-line.md gives
 * their fields. A line is an open object of base/json-writer.h, which its owner may add to. */

GString *tc_line_begin (const char *event, gint64 time);

gboolean tc_line_is (const GString *line, const char *event);

/* A @time of 0 is left out. */
void tc_line_add_time (GString *line, const char *name, gint64 time);
void tc_line_add_position (GString *line, const McpttPosition *position);

/* @extra names a member that is set to true, or is NULL. */
GString *tc_line_for_alert (TcIncident *incident, const char *extra);
/* @by and @ringing may be NULL. */
GString *tc_line_for_group (TcGroup *group, gint64 time, const char *by, TcIncident *ringing);
/* @cause is NULL when it has ended. */
GString *tc_line_for_fault (gint64 time, const char *name, const char *cause);

/* Takes @line. */
typedef void (*TcLineFunc) (GString *line, gpointer data);

/* Calls @func for each line that @change makes: none, one or two. */
void tc_lines_for_change (const TcChange *change, TcLineFunc func, gpointer data);
