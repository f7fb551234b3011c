/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/mercator.h"

/* An MBTiles or PMTiles file, of raster or vector tiles. Counted, and any thread may read it. */
typedef struct _TcTileFile TcTileFile;

typedef struct
{
  char *path;
  gboolean is_vector;
  int min_zoom;
  int max_zoom;
  gboolean has_bounds;
  TcWorldBox bounds; /* else the whole world */
  char *credit;      /* plain text, or NULL */
} TcTileFileInfo;

/* The error says what is wrong with the file, and what to use instead. */
TcTileFile *tc_tile_file_open (const char *path, GError **error);
TcTileFile *tc_tile_file_ref (TcTileFile *self);
void tc_tile_file_unref (TcTileFile *self);

const TcTileFileInfo *tc_tile_file_get_info (TcTileFile *self);

/* Inflated. NULL with no error if the file has no such tile. */
GBytes *tc_tile_file_read (TcTileFile *self, TcTileId id, GError **error);

/* Makes a sentence of @cause, which is why a tile of this file is of no use. */
void tc_tile_file_blame (TcTileFile *self, const GError *cause, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcTileFile, tc_tile_file_unref)
