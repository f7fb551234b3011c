/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/street-tile.h"
#include "geo/tile-file.h"

/* The decoded tiles of a vector file, of which it keeps the latest. Any thread may use it. */
typedef struct _TcStreetMap TcStreetMap;

TcStreetMap *tc_street_map_new (TcTileFile *file);
void tc_street_map_free (TcStreetMap *self);

/* The zoom level of the tiles to show in a view at @zoom, or -1 if that would take too many. */
int tc_street_map_choose_zoom (TcStreetMap *self, double zoom);

/* The TcStreetTiles of this zoom level that meet @box, which is at most a few tiles across. If one
 * cannot be read, it sets @error and still returns the others. */
GPtrArray *tc_street_map_get_tiles (TcStreetMap *self, const TcWorldBox *box, int zoom,
                                    GError **error);

/* Past the cache, for a tile that is needed once. NULL with no error if there is none. */
TcStreetTile *tc_street_map_read_tile (TcStreetMap *self, TcTileId id, GError **error);
