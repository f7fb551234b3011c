/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/mercator.h"

/* What the readers of MBTiles and PMTiles have in common. Their errors give a bare cause, for
 * TcTileFile to put into a sentence. */

/* For a tile, a directory or metadata, before and after inflating. */
#define TC_MAX_TILE_BYTES ((gsize) 8 * 1024 * 1024)
#define TC_MAX_TILE_ZOOM 24

typedef struct _TcTileArchive TcTileArchive;

struct _TcTileArchive
{
  int min_zoom;
  int max_zoom;
  gboolean has_bounds;
  TcWorldBox bounds; /* else the whole world */
  char *attribution; /* HTML, or NULL */
  char *metadata;    /* the JSON object that has vector_layers, or NULL */
  GBytes *sample;    /* some tile, as it is stored */

  /* Any thread may call this. NULL with no error if there is no such tile. */
  GBytes *(*read) (TcTileArchive *self, TcTileId id, GError **error);
  void (*close) (TcTileArchive *self);
};

/* In degrees. Bounds that make no sense count as none. */
void tc_tile_archive_set_bounds (TcTileArchive *self, double west, double south, double east,
                                 double north);

/* @json may be NULL, or anything else than JSON. */
void tc_tile_archive_set_metadata (TcTileArchive *self, GBytes *json);

void tc_tile_archive_free (TcTileArchive *self);

/* @bytes themselves, unless they are gzip or zlib data. */
GBytes *tc_tile_archive_inflate (GBytes *bytes, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcTileArchive, tc_tile_archive_free)
