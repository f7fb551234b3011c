/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/map/canvas.h"

/* Paints what there is to show with no map: the bundled outline, and a grid of degrees. */

void tc_paint_world (const TcCanvas *canvas);

/* Marks it as no map, so that nobody takes a harbour beyond the file's bounds for land. */
void tc_paint_hatching (const TcCanvas *canvas);
#define TC_FIRST_HATCHED_ZOOM 12

typedef struct
{
  TcWorldPoint point;
  double latitude;
  double longitude;
  int decimals;
  gboolean is_labelled;
} TcGridPoint;

/* The TcGridPoints in @box. */
GArray *tc_grid_list_points (const TcWorldBox *box, double zoom);
