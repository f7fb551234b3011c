/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* One incident in the list: who, where, since when, and what the dispatcher can do. */
#define TC_TYPE_ALERT_CARD (tc_alert_card_get_type ())
G_DECLARE_FINAL_TYPE (TcAlertCard, tc_alert_card, TC, ALERT_CARD, GtkBox)

GtkWidget *tc_alert_card_new (TcDesk *desk);

/* @incident may be NULL. */
void tc_alert_card_set_incident (TcAlertCard *self, TcIncident *incident);

/* That of its incident, or 0. */
gint64 tc_alert_card_get_id (TcAlertCard *self);
