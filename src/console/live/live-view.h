/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/alarm/alarm.h"

/* The screen that the dispatcher watches: banner, cards, groups, map and activity. */
#define TC_TYPE_LIVE_VIEW (tc_live_view_get_type ())
G_DECLARE_FINAL_TYPE (TcLiveView, tc_live_view, TC, LIVE_VIEW, GtkBox)

GtkWidget *tc_live_view_new (TcDesk *desk, TcAlarm *alarm);
