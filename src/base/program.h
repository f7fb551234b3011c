/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* What all three programs do alike: start, parse the command line, report errors and stop. */

/* The prefix of the console's GResources. */
#define TC_RESOURCES "/org/tocsin/Tocsin/"

typedef enum
{
  TC_EXIT_DONE = 0,
  TC_EXIT_FAILED = 1,
  TC_EXIT_USAGE = 2
} TcExitStatus;

/* Sets up the locale and translations. */
void tc_program_init (const char *name);

/* Parses the command line. Exits for --help, --version and bad usage. */
void tc_program_parse (GOptionContext *context, int *argc, char ***argv);

/* One printable line on standard error. It never waits for the reader. */
void tc_program_say (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Says what went wrong, and returns the exit status that goes with it. */
TcExitStatus tc_program_fail (const GError *error);

/* Calls @handler from the main loop on SIGINT and SIGTERM. */
void tc_program_on_stop (GSourceFunc handler, gpointer data);

const char *tc_program_get_version (void);

/* The folder of the running executable, or "/" if that is not known. */
char *tc_program_get_folder (void);

gboolean tc_program_is_in_flatpak (void);
