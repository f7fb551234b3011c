/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/marker-drawing.h"

#include <math.h>

void
tc_snapshot_append_disc (GtkSnapshot *snapshot, graphene_point_t at, float radius,
                         const GdkRGBA *fill, const GdkRGBA *edge)
{
  GskRoundedRect disc;

  gsk_rounded_rect_init_from_rect (
      &disc, &GRAPHENE_RECT_INIT (at.x - radius, at.y - radius, 2 * radius, 2 * radius), radius);
  gtk_snapshot_push_rounded_clip (snapshot, &disc);
  gtk_snapshot_append_color (snapshot, fill, &disc.bounds);
  gtk_snapshot_pop (snapshot);
  gtk_snapshot_append_border (snapshot, &disc, (float[]){ 1.5F, 1.5F, 1.5F, 1.5F },
                              (GdkRGBA[]){ *edge, *edge, *edge, *edge });
}

void
tc_snapshot_append_line (GtkSnapshot *snapshot, graphene_point_t from, graphene_point_t to,
                         const GdkRGBA *colour)
{
  gtk_snapshot_save (snapshot);
  gtk_snapshot_translate (snapshot, &from);
  gtk_snapshot_rotate (snapshot, atan2f (to.y - from.y, to.x - from.x) * 180 / (float) G_PI);
  gtk_snapshot_append_color (
      snapshot, colour,
      &GRAPHENE_RECT_INIT (0, -1, MIN (hypotf (to.x - from.x, to.y - from.y), TC_LARGEST_CIRCLE),
                           2));
  gtk_snapshot_restore (snapshot);
}
