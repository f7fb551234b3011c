/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/map/canvas.h"
#include "geo/street-tile.h"

/* Paints areas, lines and points in our style, without their names. */

/* @shift says by how many worlds to move the tile east. */
void tc_paint_street_tile (const TcCanvas *canvas, const TcStreetTile *tile, double shift);

/* The site's TcGeoShapes. Its lines are roads, unless they lie @over_tiles, which have those. */
void tc_paint_shapes (const TcCanvas *canvas, const GPtrArray *shapes, gboolean over_tiles);
