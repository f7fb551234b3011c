/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/live/alert-filter.h"

/* The rows of the board, with their filter. Emits "selected" with the TcIncident that is, or with
 * NULL. While the dispatcher has picked none, the oldest that rings is selected. */
#define TC_TYPE_ALERT_LIST (tc_alert_list_get_type ())
G_DECLARE_FINAL_TYPE (TcAlertList, tc_alert_list, TC, ALERT_LIST, GtkBox)

void tc_alert_list_set_desk (TcAlertList *self, TcDesk *desk);
TcAlertFilter *tc_alert_list_get_filter (TcAlertList *self);

/* Gives the filter's entry the focus. */
void tc_alert_list_search (TcAlertList *self);

/* Selects and focuses the next row, or with -1 the one before, and round again. */
void tc_alert_list_step (TcAlertList *self, int step);

/* Brings the selected row into view. Returns its ID, or 0 for none. */
gint64 tc_alert_list_reveal_selected (TcAlertList *self);

/* Selects its row and brings it into view. */
void tc_alert_list_select (TcAlertList *self, TcIncident *incident);
