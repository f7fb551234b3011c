/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <shumate/shumate.h>

#include "console/map/clusters.h"
#include "desk/board/board.h"

/* The callers on the map. Unlike ShumateMarkerLayer it clusters, makes widgets only for what is in
 * view, and works across the 180th meridian. Emits "activated" with the TcCluster clicked, and
 * "resized". */
#define TC_TYPE_MARKER_LAYER (tc_marker_layer_get_type ())
G_DECLARE_FINAL_TYPE (TcMarkerLayer, tc_marker_layer, TC, MARKER_LAYER, ShumateLayer)

TcMarkerLayer *tc_marker_layer_new (ShumateViewport *viewport, TcBoard *board);
void tc_marker_layer_select (TcMarkerLayer *self, TcIncident *incident);

/* Whether the point is on screen, with room for its marker. */
gboolean tc_marker_layer_shows (TcMarkerLayer *self, TcWorldPoint point);

/* The graphene_rect_ts of what lies over the map. No marker goes under them. */
void tc_marker_layer_set_controls (TcMarkerLayer *self, const GArray *controls);

/* Marks what a search has found. @point may be NULL. */
void tc_marker_layer_set_pin (TcMarkerLayer *self, const TcWorldPoint *point);
