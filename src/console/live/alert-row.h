/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* One incident in the list: who, how it stands, where and since when, on two lines. */
#define TC_TYPE_ALERT_ROW (tc_alert_row_get_type ())
G_DECLARE_FINAL_TYPE (TcAlertRow, tc_alert_row, TC, ALERT_ROW, GtkBox)

GtkWidget *tc_alert_row_new (TcDesk *desk);

/* @incident may be NULL. */
void tc_alert_row_set_incident (TcAlertRow *self, TcIncident *incident);

/* That of its incident, or 0. */
gint64 tc_alert_row_get_id (TcAlertRow *self);
