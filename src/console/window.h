/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "console/alarm.h"

#define TC_TYPE_WINDOW (tc_window_get_type ())
G_DECLARE_FINAL_TYPE (TcWindow, tc_window, TC, WINDOW, AdwApplicationWindow)

/* Until there is a desk. With a @text, it offers to try again or to start the exercise. */
void tc_window_show_message (TcWindow *self, const char *title, const char *text);

void tc_window_show_desk (TcWindow *self, TcDesk *desk, TcAlarm *alarm, gboolean is_exercise);
