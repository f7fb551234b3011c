/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* The cards. Emits "selected" with the TcIncident that the dispatcher has picked. */
#define TC_TYPE_ALERT_LIST (tc_alert_list_get_type ())
G_DECLARE_FINAL_TYPE (TcAlertList, tc_alert_list, TC, ALERT_LIST, AdwBin)

void tc_alert_list_set_desk (TcAlertList *self, TcDesk *desk);

/* Selects and focuses the next card, or with -1 the one before, and round again. */
void tc_alert_list_step (TcAlertList *self, int step);

/* Brings the selected card into view. Returns its ID, or 0 for none. */
gint64 tc_alert_list_reveal_selected (TcAlertList *self);

/* Selects its card and brings it into view. */
void tc_alert_list_select (TcAlertList *self, TcIncident *incident);
