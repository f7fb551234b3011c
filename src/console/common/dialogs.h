/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* The small questions. None is modal, so that a new alert can be acknowledged behind any of them.
 */

/* Closes the question before it: with two open, it is too easy to answer the wrong one. */
void tc_dialog_present (AdwMessageDialog *dialog, GtkWindow *parent);

void tc_dialog_dismiss (void);

/* Closes @dialog when the desk's own alert ends or is raised anew. */
void tc_dialog_bind_to_own_alert (AdwMessageDialog *dialog, TcDesk *desk);

void tc_dialog_close_alert (GtkWindow *parent, TcDesk *desk, TcIncident *incident);
void tc_dialog_close_own_alert (GtkWindow *parent, TcDesk *desk, const char *group);
void tc_dialog_end_emergency (GtkWindow *parent, TcDesk *desk, TcGroup *group);
void tc_dialog_raise (GtkWindow *parent, TcDesk *desk);
void tc_dialog_go_off_duty (GtkWindow *parent, TcDesk *desk);

/* Leads on to "app.restart-desk". */
void tc_dialog_apply_settings (GtkWindow *parent, TcDesk *desk);
void tc_dialog_not_applied (GtkWindow *parent, const char *cause);

/* Destroys @parent if so. */
void tc_dialog_discard_changes (GtkWindow *parent);

/* Opens the page at which to sign in. If no browser opens, @owner is told what to say. */
typedef void (*TcBrowserFailedFunc) (GtkWidget *owner, const char *text);
void tc_dialog_sign_in (GtkWidget *owner, const char *url, TcBrowserFailedFunc on_failed);
