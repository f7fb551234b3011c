/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <cairo.h>

#include "geo/feature.h"

/* A part of the world on a cairo surface: a tile, or the map of a report. */
typedef struct
{
  cairo_t *cr;
  TcWorldPoint origin; /* of the top left corner */
  double zoom;
  double width;
  double height;
  gboolean dark;
  gboolean is_framed; /* nothing continues it, so a label that its edge would cut is left out */
} TcCanvas;

/* How far outside the canvas something can lie, and still be painted into it. */
#define TC_CANVAS_MARGIN 32

/* No colour is red or yellow: those mean an alert and a fault. */
typedef enum
{
  TC_INK_NONE,
  TC_INK_LAND,
  TC_INK_WATER,
  TC_INK_GREEN,
  TC_INK_SQUARE,
  TC_INK_BUILDING,
  TC_INK_BUILDING_EDGE,
  TC_INK_PATH,
  TC_INK_STREET,
  TC_INK_STREET_EDGE,
  TC_INK_MAIN_ROAD,
  TC_INK_MAIN_ROAD_EDGE,
  TC_INK_MOTORWAY,
  TC_INK_RAIL,
  TC_INK_BORDER,
  TC_INK_GRID,
  TC_INK_TEXT,
  TC_INK_FAINT_TEXT,
  TC_INK_WATER_TEXT,
  TC_INK_SITE,
} TcInk;

void tc_canvas_set_ink (const TcCanvas *self, TcInk ink, double alpha);

TcWorldPoint tc_canvas_to_pixels (const TcCanvas *self, TcWorldPoint point);

/* What it shows of the world, and @margin pixels more. */
TcWorldBox tc_canvas_get_box (const TcCanvas *self, double margin);

/* Adds to cairo's path what matters of @path, once that has been moved east by @shift worlds.
 * Returns how many points that took. */
guint tc_canvas_add_path (const TcCanvas *self, TcPath path, double shift, gboolean closed);
void tc_canvas_add_box (const TcCanvas *self, const TcWorldBox *box, double shift);
