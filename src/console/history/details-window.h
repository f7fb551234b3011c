/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "console/history/history.h"

/* One incident: its facts, timeline and notes. */
#define TC_TYPE_DETAILS_WINDOW (tc_details_window_get_type ())
G_DECLARE_FINAL_TYPE (TcDetailsWindow, tc_details_window, TC, DETAILS_WINDOW, AdwWindow)

/* Opens it, or raises the one that is open. It borrows the actions of @desk_window, and closes when
 * the desk stops. */
void tc_details_window_present (GtkApplicationWindow *desk_window, TcHistory *history,
                                gint64 incident_id);
