/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* The map and its controls. Emits "selected" with the TcIncident that the dispatcher has picked. */
#define TC_TYPE_MAP_VIEW (tc_map_view_get_type ())
G_DECLARE_FINAL_TYPE (TcMapView, tc_map_view, TC, MAP_VIEW, AdwBin)

void tc_map_view_set_desk (TcMapView *self, TcDesk *desk);

/* Marks its marker and brings it into view. */
void tc_map_view_select (TcMapView *self, TcIncident *incident);
void tc_map_view_show_all (TcMapView *self);
