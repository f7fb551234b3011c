/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Virtual time for the whole process, GLib and the SIP stack included. It moves only when the main
 * loop has nothing to do, and then jumps to the next timer. */
void sim_clock_install (void);

/* Runs the main loop for @ms of that time. */
void sim_clock_run (guint ms);
