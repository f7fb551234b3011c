/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/marker-placement.h"

#include <math.h>

#define STEM 10
#define GAP 5
/* How many labels may be stacked above or below a point. */
#define MAX_ROWS 8

gboolean
tc_rect_meets_any (const graphene_rect_t *rect, const GArray *others)
{
  graphene_rect_t padded;

  graphene_rect_inset_r (rect, 1 - GAP, 1 - GAP, &padded);
  for (guint i = 0; i < others->len; i++)
    if (graphene_rect_intersection (&padded, &g_array_index (others, graphene_rect_t, i), NULL))
      return TRUE;

  return FALSE;
}

/* Row 1 is just above the point, and -1 just below. Column 0 is centred on it. */
static graphene_rect_t
get_spot (const TcMarkerPlacement *self, graphene_point_t point, graphene_size_t size, int row,
          int column)
{
  float distance = STEM + (float) (ABS (row) - 1) * (size.height + GAP);
  float x = point.x - size.width / 2 + (float) column * (size.width / 2 + STEM);

  if (graphene_rect_contains_point (&self->view, &point))
    x = MAX (MIN (x, self->view.size.width - size.width - GAP), GAP);

  return GRAPHENE_RECT_INIT (
      roundf (x), roundf (row > 0 ? point.y - distance - size.height : point.y + distance),
      size.width, size.height);
}

static gboolean
find_spot (const TcMarkerPlacement *self, graphene_point_t point, graphene_size_t size, int side,
           gboolean may_cover_labels, graphene_rect_t *out_spot)
{
  static const int columns[] = { 0, 1, -1 };
  /* One that is on its way out of view takes its label along. */
  gboolean is_in_view = graphene_rect_contains_point (&self->view, &point);

  for (int row = 1; row <= MAX_ROWS; row++)
    for (gsize i = 0; i < 2 * G_N_ELEMENTS (columns); i++)
      {
        *out_spot = get_spot (self, point, size, (i % 2 == 0 ? side : -side) * row, columns[i / 2]);
        if ((!is_in_view || graphene_rect_contains_rect (&self->view, out_spot))
            && !tc_rect_meets_any (out_spot, self->controls)
            && (may_cover_labels || !tc_rect_meets_any (out_spot, self->labels)))
          return TRUE;
      }

  return FALSE;
}

/* Anywhere in the view, for a point whose surroundings are full. */
static gboolean
find_far_spot (const TcMarkerPlacement *self, graphene_point_t point, graphene_size_t size,
               graphene_rect_t *out_spot)
{
  int across = MAX ((int) size.width / 4, GAP);
  int down = ((int) size.height + GAP + 1) / 2;
  float nearest = INFINITY;

  for (int y = GAP; (float) y + size.height <= self->view.size.height; y += down)
    for (int x = GAP; (float) x + size.width <= self->view.size.width; x += across)
      {
        graphene_rect_t spot = { { (float) x, (float) y }, size };
        float distance = hypotf (spot.origin.x + size.width / 2 - point.x,
                                 spot.origin.y + size.height / 2 - point.y);

        if (distance < nearest && !tc_rect_meets_any (&spot, self->controls)
            && !tc_rect_meets_any (&spot, self->labels))
          {
            nearest = distance;
            *out_spot = spot;
          }
      }

  return isfinite (nearest);
}

graphene_rect_t
tc_marker_placement_place (TcMarkerPlacement *self, graphene_point_t point, graphene_size_t size,
                           gboolean prefers_below)
{
  int side = prefers_below ? -1 : 1;
  gboolean is_in_view = graphene_rect_contains_point (&self->view, &point);
  graphene_rect_t spot;

  if (!find_spot (self, point, size, side, FALSE, &spot)
      && !(is_in_view && find_far_spot (self, point, size, &spot)))
    {
      self->is_full |= is_in_view;
      if (!find_spot (self, point, size, side, TRUE, &spot))
        spot = get_spot (self, point, size, side, 0);
    }

  g_array_append_val (self->labels, spot);
  return spot;
}
