/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"
#include "desk/diagnostics/check-lines.h"

/* The steps of "tocsin-cli check" and of Test Connection. */

/* The configuration, its documents, the room and the whole journal. Any thread may do this. */
void tc_check_files (const TcConfig *config, GArray *lines);

/* How each step of signing on stands just now, and each group's affiliation. */
void tc_check_steps (TcDesk *desk, GArray *lines);
void tc_check_groups (TcDesk *desk, GArray *lines);

/* Signs on and off again, with a whole desk: an alert that arrives meanwhile must be kept. */
typedef struct _TcCheck TcCheck;

/* The steps so far. Never called before tc_check_start() has returned. */
typedef void (*TcCheckProgressFunc) (const GArray *lines, gpointer data);

/* Called once, from the main loop, when the data folder is free again. The check is then gone. */
typedef void (*TcCheckDoneFunc) (const GArray *lines, gpointer data);

/* Takes @config. With no @on_progress it is unattended, and fails where somebody would have to sign
 * in. With one, it waits for them. */
TcCheck *tc_check_start (TcConfig *config, TcCheckProgressFunc on_progress, TcCheckDoneFunc on_done,
                         gpointer data);

/* The page for the browser while it waits for somebody to sign in; else NULL. */
const char *tc_check_get_sign_in_url (TcCheck *self);

/* Ends it early, with the steps as they stand. */
void tc_check_stop (TcCheck *self);
