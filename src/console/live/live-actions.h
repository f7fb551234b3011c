/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/alarm/alarm.h"
#include "console/live/alert-list.h"
#include "console/map/map-view.h"
#include "console/panel/incident-panel.h"
#include "console/voice/call-bar.h"

/* The "live" actions and their keys. Each part must outlive the group. */
typedef struct
{
  TcDesk *desk;
  TcAlarm *alarm;
  TcAlertList *alerts;
  TcIncidentPanel *panel;
  TcCallBar *calls;
  TcMapView *map;
} TcLiveParts;

GActionGroup *tc_live_actions_new (TcLiveParts *parts);

/* The map's keys work anywhere in @widget's window, while @widget shows. console/keys.c has those
 * that work everywhere. */
void tc_live_actions_attach (GActionGroup *actions, GtkWidget *widget);
