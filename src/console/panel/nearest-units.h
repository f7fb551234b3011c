/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* The units nearest to a caller, and those that have been sent. */
#define TC_TYPE_NEAREST_UNITS (tc_nearest_units_get_type ())
G_DECLARE_FINAL_TYPE (TcNearestUnits, tc_nearest_units, TC, NEAREST_UNITS, GtkBox)

void tc_nearest_units_show (TcNearestUnits *self, TcDesk *desk, TcIncident *incident);

/* Gives the focus to the nearest unit that has not been sent, or else to asking for positions. */
void tc_nearest_units_focus (TcNearestUnits *self);
