/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* Asks before an alert is cancelled. It is bound to one incident, and not modal. */
#define TC_TYPE_CANCEL_DIALOG (tc_cancel_dialog_get_type ())
G_DECLARE_FINAL_TYPE (TcCancelDialog, tc_cancel_dialog, TC, CANCEL_DIALOG, AdwMessageDialog)

void tc_cancel_dialog_present (GtkWindow *parent, TcDesk *desk, TcIncident *incident);
void tc_cancel_dialog_present_own (GtkWindow *parent, TcDesk *desk, const char *group);
