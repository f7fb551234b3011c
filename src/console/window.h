/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "console/alarm/alarm.h"

/* The main window, with the Live, Units and History pages, or with set-up while there is no desk.
 */
#define TC_TYPE_WINDOW (tc_window_get_type ())
G_DECLARE_FINAL_TYPE (TcWindow, tc_window, TC, WINDOW, AdwApplicationWindow)

/* While there is no desk. With a @text, it offers set-up, another try and the exercise. */
void tc_window_show_message (TcWindow *self, const char *title, const char *text);

/* The form for the configuration at @path: in this window while there is no desk, else beside it.
 */
void tc_window_show_settings (TcWindow *self, const char *path);

void tc_window_show_desk (TcWindow *self, TcDesk *desk, TcAlarm *alarm, gboolean is_exercise);

/* Lets go of a desk that has stopped, to make way for another. */
void tc_window_drop_desk (TcWindow *self);
