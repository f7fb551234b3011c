/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* The standing notices under the board: the desk's own alert, its faults, its sign-in, its
 * documents, and the times when it could not hear. */
#define TC_TYPE_STATUS_BARS (tc_status_bars_get_type ())
G_DECLARE_FINAL_TYPE (TcStatusBars, tc_status_bars, TC, STATUS_BARS, GtkBox)

void tc_status_bars_set_desk (TcStatusBars *self, TcDesk *desk);
