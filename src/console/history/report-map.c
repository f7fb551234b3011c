/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/report-map.h"

#include <glib/gi18n.h>
#include <pango/pangocairo.h>

#include "base/text.h"
#include "console/map/painter.h"
#include "console/map/world-painter.h"
#include "geo/places.h"

/* The painter thinks in pixels, and paper in points. */
#define POINTS_PER_PIXEL 0.75
#define PADDING 50
#define STREET_ZOOM 16
#define HOUSE_ZOOM 17
/* The closest at which the world outline still shows a coast. */
#define OUTLINE_ZOOM 11
#define OVERVIEW_ZOOM 5
#define OVERVIEW_SIZE 130
#define LONGEST_SCALE_BAR 140

/* TcWorldPoints, unbroken across the 180th meridian. */
static GArray *
project (const GArray *positions)
{
  GArray *points = g_array_new (FALSE, FALSE, sizeof (TcWorldPoint));
  double near = 0.5;

  for (guint i = 0; i < positions->len; i++)
    {
      const McpttPosition *position = &g_array_index (positions, McpttPosition, i);
      TcWorldPoint point = tc_world_from_degrees (position->latitude, position->longitude);

      near = point.x = near + remainder (point.x - near, 1);
      g_array_append_val (points, point);
    }

  return points;
}

static double
get_radius (const McpttPosition *position)
{
  return position->has_accuracy ? tc_world_from_metres (position->accuracy, position->latitude) : 0;
}

/* Away from the street map and the site's layers, only a trail that would otherwise be a dot is
 * worth losing the coast for. */
static double
get_closest_zoom (const TcSiteMap *map, const McpttPosition *position, gboolean has_trail)
{
  g_autofree char *place = tc_places_describe (map->layers, position);

  if (tc_site_map_has_streets_at (map,
                                  tc_world_from_degrees (position->latitude, position->longitude)))
    return HOUSE_ZOOM;

  return place != NULL || has_trail ? STREET_ZOOM : OUTLINE_ZOOM;
}

static void
frame (TcCanvas *canvas, const GArray *points, double radius, double closest_zoom)
{
  TcWorldPoint last = g_array_index (points, TcWorldPoint, points->len - 1);
  TcWorldPoint min = { last.x - radius, last.y - radius };
  TcWorldPoint max = { last.x + radius, last.y + radius };
  double width = canvas->width - OVERVIEW_SIZE; /* the trail keeps clear of the overview */
  double size;

  for (guint i = 0; i < points->len; i++)
    {
      TcWorldPoint point = g_array_index (points, TcWorldPoint, i);

      min = (TcWorldPoint){ MIN (min.x, point.x), MIN (min.y, point.y) };
      max = (TcWorldPoint){ MAX (max.x, point.x), MAX (max.y, point.y) };
    }

  size = MIN ((width - 2 * PADDING) / MAX (max.x - min.x, 1e-9),
              (canvas->height - 2 * PADDING) / MAX (max.y - min.y, 1e-9));
  canvas->zoom = CLAMP (log2 (size / TC_TILE_SIZE), 0, closest_zoom);
  size = tc_world_get_size (canvas->zoom);
  canvas->origin = (TcWorldPoint){ (min.x + max.x - width / size) / 2,
                                   (min.y + max.y - canvas->height / size) / 2 };
}

static TcWorldPoint
to_pixels (const TcCanvas *canvas, const GArray *points, guint index)
{
  return tc_canvas_to_pixels (canvas, g_array_index (points, TcWorldPoint, index));
}

/* Fills the path with that grey, inside a black line. */
static void
paint_outlined (cairo_t *cr, double grey)
{
  cairo_set_source_rgb (cr, grey, grey, grey);
  cairo_fill_preserve (cr);
  cairo_set_source_rgb (cr, 0, 0, 0);
  cairo_stroke (cr);
}

static void
paint_marker (cairo_t *cr, TcWorldPoint at)
{
  cairo_move_to (cr, at.x, at.y - 10);
  cairo_rel_line_to (cr, 9, 16);
  cairo_rel_line_to (cr, -18, 0);
  cairo_close_path (cr);
  cairo_set_source_rgb (cr, 0.75, 0.11, 0.16);
  cairo_fill_preserve (cr);
  cairo_set_source_rgb (cr, 1, 1, 1);
  cairo_stroke (cr);
}

static void
paint_trail (const TcCanvas *canvas, const GArray *points, double radius)
{
  TcWorldPoint last = to_pixels (canvas, points, points->len - 1);
  cairo_t *cr = canvas->cr;

  cairo_new_path (cr);
  cairo_set_line_width (cr, 1);
  cairo_arc (cr, last.x, last.y, radius * tc_world_get_size (canvas->zoom), 0, 2 * G_PI);
  cairo_set_source_rgba (cr, 0.75, 0.11, 0.16, 0.12);
  cairo_fill_preserve (cr);
  cairo_set_source_rgb (cr, 0.75, 0.11, 0.16);
  cairo_stroke (cr);

  cairo_set_line_width (cr, 1.5);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  for (guint i = 0; i < points->len; i++)
    cairo_line_to (cr, to_pixels (canvas, points, i).x, to_pixels (canvas, points, i).y);
  cairo_set_source_rgb (cr, 0, 0, 0);
  cairo_stroke (cr);

  for (guint i = points->len - 1; i > 0; i--)
    {
      TcWorldPoint at = to_pixels (canvas, points, i - 1);

      cairo_arc (cr, at.x, at.y, i == 1 ? 5 : 1.5, 0, 2 * G_PI);
      paint_outlined (cr, i == 1 ? 1 : 0);
    }

  paint_marker (cr, last);
}

/* The coasts around @centre, in the top right corner. */
static void
paint_overview (const TcCanvas *canvas, TcWorldPoint centre)
{
  double half = OVERVIEW_SIZE / 2.0 / tc_world_get_size (OVERVIEW_ZOOM);
  TcCanvas overview = { .cr = canvas->cr,
                        .origin = { centre.x - half, centre.y - half },
                        .zoom = OVERVIEW_ZOOM,
                        .width = OVERVIEW_SIZE,
                        .height = OVERVIEW_SIZE };
  cairo_t *cr = canvas->cr;

  cairo_save (cr);
  cairo_translate (cr, canvas->width - OVERVIEW_SIZE, 0);
  cairo_new_path (cr);
  cairo_rectangle (cr, 0, 0, OVERVIEW_SIZE, OVERVIEW_SIZE);
  cairo_clip (cr);
  tc_paint_world (&overview);
  paint_marker (cr, (TcWorldPoint){ OVERVIEW_SIZE / 2.0, OVERVIEW_SIZE / 2.0 });
  cairo_rectangle (cr, 0, 0, OVERVIEW_SIZE, OVERVIEW_SIZE);
  cairo_set_source_rgb (cr, 0.3, 0.3, 0.3);
  cairo_set_line_width (cr, 2);
  cairo_stroke (cr);
  cairo_restore (cr);
}

static void
paint_scale (const TcCanvas *canvas, double latitude)
{
  double pixels_per_metre = tc_world_from_metres (1, latitude) * tc_world_get_size (canvas->zoom);
  double most = LONGEST_SCALE_BAR / pixels_per_metre;
  double metres = pow (10, floor (log10 (most)));
  g_autoptr (PangoLayout) layout = pango_cairo_create_layout (canvas->cr);
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string ("Sans 8");
  g_autofree char *text = NULL;

  if (most / metres >= 2)
    metres *= most / metres >= 5 ? 5 : 2;
  text = metres < 1000 ? g_strdup_printf (_ ("%.0f m"), metres)
                       : g_strdup_printf (_ ("%.0f km"), metres / 1000);

  cairo_set_source_rgba (canvas->cr, 1, 1, 1, 0.85);
  cairo_rectangle (canvas->cr, 0, canvas->height - 32, metres * pixels_per_metre + 20, 32);
  cairo_fill (canvas->cr);
  cairo_rectangle (canvas->cr, 10, canvas->height - 11, metres * pixels_per_metre, 2);
  paint_outlined (canvas->cr, 0);

  pango_layout_set_font_description (layout, font);
  pango_layout_set_text (layout, text, -1);
  cairo_move_to (canvas->cr, 10, canvas->height - 28);
  pango_cairo_show_layout (canvas->cr, layout);
}

/* In the bottom right corner. */
static void
paint_small_print (const TcCanvas *canvas, const char *text)
{
  g_autoptr (PangoLayout) layout = pango_cairo_create_layout (canvas->cr);
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string ("Sans 7");
  int width = 0;
  int height = 0;

  pango_layout_set_font_description (layout, font);
  pango_layout_set_width (layout, (int) (canvas->width - LONGEST_SCALE_BAR - 40) * PANGO_SCALE);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_auto_dir (layout, FALSE);
  pango_layout_set_text (layout, text, -1);
  pango_layout_get_pixel_size (layout, &width, &height);

  cairo_new_path (canvas->cr);
  cairo_set_source_rgba (canvas->cr, 1, 1, 1, 0.85);
  cairo_rectangle (canvas->cr, canvas->width - width - 8, canvas->height - height - 4, width + 8,
                   height + 4);
  cairo_fill (canvas->cr);
  cairo_set_source_rgb (canvas->cr, 0, 0, 0);
  cairo_move_to (canvas->cr, canvas->width - width - 4, canvas->height - height - 2);
  pango_cairo_show_layout (canvas->cr, layout);
}

void
tc_report_map_paint (cairo_t *cr, double width, double height, TcRecord *record,
                     const TcConfig *config)
{
  const McpttPosition *position = &record->state->position;
  g_autoptr (GArray) points = project (record->positions);
  g_autoptr (TcPainter) painter = tc_painter_new (config->map, TC_CONTENT_ALL);
  g_autoptr (GString) small_print =
      g_string_new (config->map->streets != NULL ? config->map->tiles_credit : NULL);
  TcCanvas canvas = { .cr = cr,
                      .width = width / POINTS_PER_PIXEL,
                      .height = height / POINTS_PER_PIXEL,
                      .is_framed = TRUE };

  frame (&canvas, points, get_radius (position),
         get_closest_zoom (config->map, position, points->len > 1));

  cairo_save (cr);
  cairo_rectangle (cr, 0, 0, width, height);
  cairo_clip (cr);
  cairo_scale (cr, POINTS_PER_PIXEL, POINTS_PER_PIXEL);
  if (!tc_painter_paint (painter, &canvas, NULL))
    tc_text_append_item (small_print, " · ", _ ("A part of the map could not be read."));
  paint_trail (&canvas, points, get_radius (position));
  paint_scale (&canvas, position->latitude);
  if (small_print->len > 0)
    paint_small_print (&canvas, small_print->str);
  if (canvas.zoom > OVERVIEW_ZOOM)
    paint_overview (&canvas, g_array_index (points, TcWorldPoint, points->len - 1));
  cairo_restore (cr);

  cairo_new_path (cr);
  cairo_rectangle (cr, 0, 0, width, height);
  cairo_set_source_rgb (cr, 0.5, 0.5, 0.5);
  cairo_set_line_width (cr, 0.5);
  cairo_stroke (cr);
}
