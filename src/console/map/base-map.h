/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <shumate/shumate.h>

#include "console/map/painter.h"

/* Tiles that we paint ourselves, off the main thread. Emits "problem" with a message when a part
 * of the map's file cannot be read. */
#define TC_TYPE_BASE_MAP (tc_base_map_get_type ())
G_DECLARE_FINAL_TYPE (TcBaseMap, tc_base_map, TC, BASE_MAP, ShumateMapSource)

ShumateMapSource *tc_base_map_new (TcSiteMap *map, TcMapContent content, gboolean dark, int scale);

TcTileId tc_shumate_tile_get_id (ShumateTile *tile);
