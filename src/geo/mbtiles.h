/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/tile-archive.h"

/* Reads an MBTiles file: tiles in an SQLite database. */
TcTileArchive *tc_mbtiles_open (const char *path, GError **error);
