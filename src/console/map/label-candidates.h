/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/map/label.h"
#include "geo/site-map.h"

/* Proposes labels for one square of the map, whether or not they overlap. What it proposes depends
 * on nothing but the square, so every tile that asks gets the same. */

#define TC_LABEL_CELL (2 * TC_LABEL_REACH)

typedef struct
{
  TcSiteMap *map;
  gboolean with_streets;
  double zoom;
  PangoLayout *layout;
  GHashTable *measured; /* a set of TcLabels, by their role and text. It owns every text. */
} TcLabelSource;

GHashTable *tc_label_source_create_measured (void);

/* The TcLabels whose anchors are in that cell. Columns go on beyond the world's edges. */
GArray *tc_label_source_propose (const TcLabelSource *self, int column, int row);
