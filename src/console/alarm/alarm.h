/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* Gets the dispatcher's attention, by tone and desktop notification: for alerts until they are
 * acknowledged, and for faults until they are silenced. Emits "changed" every second of a pause. */
#define TC_TYPE_ALARM (tc_alarm_get_type ())
G_DECLARE_FINAL_TYPE (TcAlarm, tc_alarm, TC, ALARM, GObject)

TcAlarm *tc_alarm_new (TcDesk *desk, GApplication *application, gboolean is_exercise);

/* The alerts' tone comes back after a few seconds, and at once for a new or overdue alert. */
void tc_alarm_toggle_pause (TcAlarm *self);

/* The seconds left, or 0. */
guint tc_alarm_get_pause (TcAlarm *self);

/* In per cent. It is remembered in the data folder. */
#define TC_LOWEST_VOLUME 25
guint tc_alarm_get_volume (TcAlarm *self);
void tc_alarm_set_volume (TcAlarm *self, guint volume);

/* Sounds the alerts' tone once. */
void tc_alarm_test (TcAlarm *self);
