/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Reads @input, and aborts if what comes out breaks a promise of the parser's. */
typedef void (*FuzzTarget) (GBytes *input);

/* The target whose seeds are in seeds/@name. From here on, GLib's warnings are fatal. */
FuzzTarget fuzz_target_start (const char *name);

/* For the targets. */

char *to_string (GBytes *input);

/* Whatever a parser hands up may end in a log line. @text may be NULL. */
void check_line (const char *text);

/* A parser gives a @result or an @error, and never both. */
void check_outcome (gconstpointer result, const GError *error);
