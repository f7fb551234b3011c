/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <shumate/shumate.h>

#include "geo/mercator.h"

/* What a layer of the map shows just now. Unlike ShumateViewport's, its sums are cheap, and work
 * across the 180th meridian. */
typedef struct
{
  TcWorldPoint centre;
  double zoom;
  double size; /* of the world, in pixels */
  graphene_size_t area;
} TcView;

static inline TcView
tc_view_of_layer (ShumateLayer *layer)
{
  ShumateViewport *viewport = shumate_layer_get_viewport (layer);
  double zoom = shumate_viewport_get_zoom_level (viewport);

  return (TcView){
    .centre = tc_world_from_degrees (shumate_location_get_latitude (SHUMATE_LOCATION (viewport)),
                                     shumate_location_get_longitude (SHUMATE_LOCATION (viewport))),
    .zoom = zoom,
    .size = tc_world_get_size (zoom),
    .area = { (float) gtk_widget_get_width (GTK_WIDGET (layer)),
              (float) gtk_widget_get_height (GTK_WIDGET (layer)) },
  };
}

static inline graphene_point_t
tc_view_to_widget (const TcView *view, TcWorldPoint point)
{
  return GRAPHENE_POINT_INIT (
      (float) (remainder (point.x - view->centre.x, 1) * view->size) + view->area.width / 2,
      (float) ((point.y - view->centre.y) * view->size) + view->area.height / 2);
}

/* Whether @point is at least @inset pixels inside. */
static inline gboolean
tc_view_shows (const TcView *view, TcWorldPoint point, float inset)
{
  graphene_point_t at = tc_view_to_widget (view, point);

  return at.x >= inset && at.y >= inset && at.x <= view->area.width - inset
         && at.y <= view->area.height - inset;
}
