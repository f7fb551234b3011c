/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/feature.h"

/* A vector tile of a street map, as TcFeatures. Counted and immutable. */
typedef struct
{
  TcWorldBox box; /* its features reach a little beyond this */
  GArray *painted;
  GArray *named; /* roads, places and house numbers */
  gsize size;    /* in memory, roughly */

  /* What the features point into. */
  GArray *points;
  GArray *path_ends;
  GStringChunk *names;
} TcStreetTile;

/* Passes over features that are broken. The error gives a bare cause. */
TcStreetTile *tc_street_tile_decode (GBytes *mvt, TcTileId id, GError **error);
TcStreetTile *tc_street_tile_ref (TcStreetTile *self);
void tc_street_tile_unref (TcStreetTile *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcStreetTile, tc_street_tile_unref)
