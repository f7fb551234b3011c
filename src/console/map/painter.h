/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/map/canvas.h"
#include "geo/site-map.h"

/* Paints the map that needs no network, for the screen and for reports. For one thread at a time,
 * since it may wait for a disk. */
typedef struct _TcPainter TcPainter;

typedef enum
{
  TC_CONTENT_WORLD = 1 << 0,   /* opaque: coasts, borders and a grid of degrees */
  TC_CONTENT_STREETS = 1 << 1, /* the vector tiles, if there are any */
  TC_CONTENT_SITE = 1 << 2,    /* the site's layers */
  TC_CONTENT_ALL = TC_CONTENT_WORLD | TC_CONTENT_STREETS | TC_CONTENT_SITE
} TcMapContent;

TcPainter *tc_painter_new (TcSiteMap *map, TcMapContent content);
void tc_painter_free (TcPainter *self);

/* If a tile cannot be read, it paints the rest and then fails. */
gboolean tc_painter_paint (TcPainter *self, const TcCanvas *canvas, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcPainter, tc_painter_free)
