/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/map/canvas.h"
#include "geo/site-map.h"

/* Paints the map that needs no network, for the screen and for reports. For one thread at a time,
 * since it may wait for a disk. */
typedef struct _TcPainter TcPainter;

typedef enum
{
  TC_SHEET_WORLD = 1 << 0,   /* opaque: coasts, borders and a grid of degrees */
  TC_SHEET_STREETS = 1 << 1, /* the vector tiles, if there are any */
  TC_SHEET_SITE = 1 << 2,    /* the site's layers */
  TC_SHEET_ALL = TC_SHEET_WORLD | TC_SHEET_STREETS | TC_SHEET_SITE
} TcSheets;

TcPainter *tc_painter_new (TcSiteMap *map, TcSheets sheets);
void tc_painter_free (TcPainter *self);

/* If a tile cannot be read, it paints the rest and then fails. */
gboolean tc_painter_paint (TcPainter *self, const TcCanvas *canvas, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcPainter, tc_painter_free)
