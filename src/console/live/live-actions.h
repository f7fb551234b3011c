/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/alarm/alarm.h"
#include "console/live/alert-list.h"
#include "console/map/map-view.h"

/* The "live" actions and their keys. Each part must outlive the group. */
typedef struct
{
  TcDesk *desk;
  TcAlarm *alarm;
  TcAlertList *alerts;
  TcMapView *map;
} TcLiveParts;

GActionGroup *tc_live_actions_new (TcLiveParts *parts);

/* The keys work anywhere in @widget's window, while @widget shows. */
void tc_live_actions_attach (GActionGroup *actions, GtkWidget *widget);
