/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* Picks the TcIncidents that the list shows. It never hides one that has rung since it was last
 * changed: a filter that somebody has forgotten must not cost an alert. */
#define TC_TYPE_ALERT_FILTER (tc_alert_filter_get_type ())
G_DECLARE_FINAL_TYPE (TcAlertFilter, tc_alert_filter, TC, ALERT_FILTER, GtkFilter)

TcAlertFilter *tc_alert_filter_new (TcDesk *desk);

/* Each word must be in the name, the group or the street, whatever its case and accents.
 */
void tc_alert_filter_set_text (TcAlertFilter *self, const char *text);

/* NULL for any. */
void tc_alert_filter_set_group (TcAlertFilter *self, const char *group);
const char *tc_alert_filter_get_group (TcAlertFilter *self);

/* Whether to hide the acknowledged incidents that another desk owns. */
void tc_alert_filter_set_only_mine (TcAlertFilter *self, gboolean only_mine);

/* Lets @incident through until the filter is changed. */
void tc_alert_filter_keep (TcAlertFilter *self, TcIncident *incident);
