/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* Gets the dispatcher's attention, by tone and desktop notification: for alerts until they are
 * acknowledged, and for faults until they are silenced. Emits "changed" when the faults do. */
#define TC_TYPE_ALARM (tc_alarm_get_type ())
G_DECLARE_FINAL_TYPE (TcAlarm, tc_alarm, TC, ALARM, GObject)

TcAlarm *tc_alarm_new (TcDesk *desk, GApplication *application, gboolean is_exercise);

/* One a line; empty if all is well. */
const char *tc_alarm_get_faults (TcAlarm *self);

/* Until the next fault. Nothing but an acknowledgement silences an alert. */
void tc_alarm_silence_faults (TcAlarm *self);
gboolean tc_alarm_can_silence (TcAlarm *self);
