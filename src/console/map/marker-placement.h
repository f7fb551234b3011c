/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>
#include <graphene.h>

/* Finds a caller's label a place near its point: on the map, and clear of the map's controls and of
 * the labels that have been placed before it. */
typedef struct
{
  graphene_rect_t view;
  GArray *controls; /* graphene_rect_ts */
  GArray *labels;   /* likewise */
  gboolean is_full; /* a label has had to cover another */
} TcMarkerPlacement;

/* Adds it to the labels. Where there is no room it covers other labels, but still no control. */
graphene_rect_t tc_marker_placement_place (TcMarkerPlacement *self, graphene_point_t point,
                                           graphene_size_t size, gboolean prefers_below);

gboolean tc_rect_meets_any (const graphene_rect_t *rect, const GArray *others);
