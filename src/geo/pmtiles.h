/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/tile-archive.h"

/* Reads a PMTiles file of version 3: tiles in one file, found through a tree of directories. */
TcTileArchive *tc_pmtiles_open (const char *path, GError **error);

/* A tile's place along the Hilbert curves of all zoom levels. */
guint64 tc_pmtiles_get_tile_number (TcTileId id);
