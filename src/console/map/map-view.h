/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* The map and its controls. Emits "selected" with the TcIncident that the dispatcher has picked. */
#define TC_TYPE_MAP_VIEW (tc_map_view_get_type ())
G_DECLARE_FINAL_TYPE (TcMapView, tc_map_view, TC, MAP_VIEW, AdwBin)

void tc_map_view_set_desk (TcMapView *self, TcDesk *desk);

/* Marks its marker and brings it into view. @incident may be NULL. */
void tc_map_view_select (TcMapView *self, TcIncident *incident);
void tc_map_view_show_position (TcMapView *self, const McpttPosition *position);
void tc_map_view_show_all (TcMapView *self);

/* Keeps the selected caller in the middle, until the map is moved by other means. */
void tc_map_view_toggle_follow (TcMapView *self);

/* Call before moving the map to another window. */
void tc_map_view_close_menu (TcMapView *self);

/* Each step is a quarter of the view. */
void tc_map_view_pan (TcMapView *self, int east, int south);
void tc_map_view_zoom (TcMapView *self, int steps);
