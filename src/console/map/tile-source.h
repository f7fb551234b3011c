/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <shumate/shumate.h>

#include "geo/tile-file.h"

/* Raster tiles from a file or a server. One that is missing is cut from a coarser one. Emits
 * "problem" with a message when tiles cannot be had, and with NULL when they can again. */
#define TC_TYPE_TILE_SOURCE (tc_tile_source_get_type ())
G_DECLARE_FINAL_TYPE (TcTileSource, tc_tile_source, TC, TILE_SOURCE, ShumateMapSource)

ShumateMapSource *tc_tile_source_new_for_file (TcTileFile *file);
ShumateMapSource *tc_tile_source_new_for_url (const char *url_template);
