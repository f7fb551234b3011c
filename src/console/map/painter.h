/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <cairo.h>

#include "geo/mercator.h"

/* Draws the map that needs no network. Any thread may do so. */

typedef struct
{
  cairo_t *cr;
  TcWorldPoint origin; /* of the top left corner */
  double zoom;
  double width;
  double height;
  gboolean dark;
} TcCanvas;

/* Coasts, borders and a grid of degrees. */
void tc_paint_world (const TcCanvas *canvas);

/* The site's TcGeoShapes, with their names. */
void tc_paint_layers (const TcCanvas *canvas, const GPtrArray *shapes);
