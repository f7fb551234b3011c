/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* The standing notices above the map: the desk's own alert, its faults, its sign-in and its
 * documents. */
#define TC_TYPE_STATUS_BARS (tc_status_bars_get_type ())
G_DECLARE_FINAL_TYPE (TcStatusBars, tc_status_bars, TC, STATUS_BARS, GtkBox)

void tc_status_bars_set_desk (TcStatusBars *self, TcDesk *desk);
