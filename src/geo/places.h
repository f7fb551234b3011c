/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/shape.h"
#include "mcptt/position.h"

/* Where a position is, in the words of the site's TcGeoShapes: "Old Town · 120 m NE of Station 2".
 * NULL if they have nothing to say about it. */
char *tc_places_describe (const GPtrArray *shapes, const McpttPosition *position);

/* How far, and in which direction: "240 m NE". */
char *tc_places_describe_way (const McpttPosition *from, const McpttPosition *to);
