/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/world-painter.h"

#include "geo/outline.h"

/* The outline is good to a kilometre or so. Closer in it would put people in the sea, so it fades.
 */
#define LAST_SHARP_ZOOM 11
#define FIRST_BLANK_ZOOM 13
#define FIRST_GRID_ZOOM 6
#define GRID_SPACING 220
#define HATCH_SPACING 16

/* Degrees between grid lines: 1, 2 or 5 times a power of ten. */
static double
get_grid_step (double zoom)
{
  double wanted = GRID_SPACING * 360 / tc_world_get_size (zoom);
  double power = pow (10, floor (log10 (wanted)));

  if (wanted / power < 2)
    return 2 * power;

  return wanted / power < 5 ? 5 * power : 10 * power;
}

GArray *
tc_grid_list_points (const TcWorldBox *box, double zoom)
{
  GArray *points = g_array_new (FALSE, FALSE, sizeof (TcGridPoint));
  double step = MIN (get_grid_step (zoom), 30);
  gint64 west = (gint64) ceil (tc_world_get_longitude (box->min.x) / step);
  gint64 east = (gint64) floor (tc_world_get_longitude (box->max.x) / step);
  gint64 north = (gint64) floor (MIN (tc_world_get_latitude (box->min.y), 80) / step);
  gint64 south = (gint64) ceil (MAX (tc_world_get_latitude (box->max.y), -80) / step);

  for (gint64 row = south; zoom >= FIRST_GRID_ZOOM && row <= north; row++)
    for (gint64 column = west; column <= east; column++)
      {
        TcGridPoint point = {
          .point = tc_world_from_degrees ((double) row * step, (double) column * step),
          .latitude = (double) row * step,
          .longitude = remainder ((double) column * step, 360),
          .decimals = (int) MAX (ceil (-log10 (step) - 1e-9), 0),
          .is_labelled = row % 2 == 0,
        };

        g_array_append_val (points, point);
      }

  return points;
}

static void
paint_grid (const TcCanvas *canvas)
{
  TcWorldBox box = tc_canvas_get_box (canvas, TC_CANVAS_MARGIN);
  g_autoptr (GArray) points = tc_grid_list_points (&box, canvas->zoom);

  for (guint i = 0; i < points->len; i++)
    {
      TcWorldPoint at = tc_canvas_to_pixels (canvas, g_array_index (points, TcGridPoint, i).point);

      cairo_rectangle (canvas->cr, floor (at.x) - 5, floor (at.y), 11, 1);
      cairo_rectangle (canvas->cr, floor (at.x), floor (at.y) - 5, 1, 11);
    }

  tc_canvas_set_ink (canvas, TC_INK_GRID, 0.8);
  cairo_fill (canvas->cr);
}

static void
paint_outline (const TcCanvas *canvas, double sharpness)
{
  const GArray *rings = tc_outline_get ();
  TcWorldBox view = tc_canvas_get_box (canvas, 1);
  double pixel = 1 / tc_world_get_size (canvas->zoom);
  cairo_t *cr = canvas->cr;

  tc_canvas_set_ink (canvas, TC_INK_WATER, sharpness);
  cairo_paint (cr);

  for (guint i = 0; i < rings->len; i++)
    {
      const TcRing *ring = &g_array_index (rings, TcRing, i);
      TcWorldBox box = { ring->min, ring->max };

      for (int shift = -1; shift <= 1; shift++)
        if (tc_world_box_meets (&box, shift, &view)
            && (box.max.x - box.min.x) + (box.max.y - box.min.y) >= pixel)
          tc_canvas_add_path (canvas, (TcPath){ ring->points, ring->n_points }, shift, TRUE);
    }

  cairo_save (cr);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_fill_rule (cr, CAIRO_FILL_RULE_EVEN_ODD);
  tc_canvas_set_ink (canvas, TC_INK_LAND, 1);
  cairo_fill_preserve (cr);
  tc_canvas_set_ink (canvas, TC_INK_BORDER, sharpness);
  cairo_set_line_width (cr, 0.8);
  cairo_stroke (cr);
  cairo_restore (cr);
}

void
tc_paint_world (const TcCanvas *canvas)
{
  double sharpness =
      CLAMP ((FIRST_BLANK_ZOOM - canvas->zoom) / (FIRST_BLANK_ZOOM - LAST_SHARP_ZOOM), 0, 1);

  cairo_save (canvas->cr);
  tc_canvas_set_ink (canvas, TC_INK_LAND, 1);
  cairo_paint (canvas->cr);
  if (sharpness > 0)
    paint_outline (canvas, sharpness);
  paint_grid (canvas);
  cairo_restore (canvas->cr);
}

void
tc_paint_hatching (const TcCanvas *canvas)
{
  int n_lines = (int) ((canvas->width + canvas->height) / HATCH_SPACING) + 2;

  for (int i = 0; i < n_lines; i++)
    {
      cairo_move_to (canvas->cr, i * HATCH_SPACING + 1, -1);
      cairo_rel_line_to (canvas->cr, -canvas->height - 2, canvas->height + 2);
    }

  cairo_save (canvas->cr);
  cairo_set_antialias (canvas->cr, CAIRO_ANTIALIAS_FAST);
  tc_canvas_set_ink (canvas, TC_INK_BORDER, 0.35);
  cairo_set_line_width (canvas->cr, 1);
  cairo_stroke (canvas->cr);
  cairo_restore (canvas->cr);
}
