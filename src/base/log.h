/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The log is standard error, written by a thread of its own, so that a reader who stops reading
 * holds up nobody. Lines for which there is no room meanwhile are counted. From any thread. */

/* Makes each line begin with its time. */
void tc_log_show_times (void);

/* @message must be one printable line. */
void tc_log_write (const char *message);
