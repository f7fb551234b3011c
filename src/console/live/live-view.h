/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/alarm/alarm.h"
#include "console/history/history.h"

/* The screen that the dispatcher watches: headline, list, groups, map, activity and panel. */
#define TC_TYPE_LIVE_VIEW (tc_live_view_get_type ())
G_DECLARE_FINAL_TYPE (TcLiveView, tc_live_view, TC, LIVE_VIEW, GtkBox)

GtkWidget *tc_live_view_new (TcHistory *history, TcAlarm *alarm);

/* The "live" actions. */
GActionGroup *tc_live_view_get_actions (TcLiveView *self);

void tc_live_view_select (TcLiveView *self, TcIncident *incident);
