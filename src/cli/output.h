/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Standard output, such that a reader who has stopped reading cannot stop the desk: what the pipe
 * will not take waits in memory. */

void tc_output_line (const char *text);
/* Takes @object, which is from tc_json_begin(). */
void tc_output_json (GString *object);

/* Writes what is waiting. Unless @patiently, it gives a stalled reader a second. */
void tc_output_finish (gboolean patiently);
