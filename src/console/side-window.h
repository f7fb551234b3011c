/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* A window beside the desk's own. It is not transient, or it would stay on top of the alerts; it
 * says what rings, and its keys lead back there. */
#define TC_TYPE_SIDE_WINDOW (tc_side_window_get_type ())
G_DECLARE_FINAL_TYPE (TcSideWindow, tc_side_window, TC, SIDE_WINDOW, AdwWindow)

GtkWindow *tc_side_window_open (GtkApplicationWindow *desk_window, TcDesk *desk, const char *title,
                                GtkWidget *content);
