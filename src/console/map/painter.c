/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/painter.h"

#include <pango/pangocairo.h>

#include "geo/outline.h"
#include "geo/places.h"

/* The outline is good to a kilometre or so. Closer in it would put people in the sea, so it fades.
 */
#define LAST_SHARP_ZOOM 11
#define FIRST_BLANK_ZOOM 13
/* Far enough outside for the edges that clipping makes to stay unseen. */
#define CLIP_MARGIN 16
/* How far a label can reach in from outside. */
#define LABEL_MARGIN 160
#define FIRST_GRID_ZOOM 6
#define GRID_SPACING 220

typedef struct
{
  guint32 sea, land, border, grid, text, road, road_edge, district;
} Palette;

static const Palette palettes[] = {
  { 0xbfd9ea, 0xf1efe8, 0x9aa3a8, 0x70808c, 0x3d4449, 0xffffff, 0xc2bdb0, 0x7b68a8 },
  { 0x15222e, 0x2c3035, 0x68727a, 0x9aa8b3, 0xd5dade, 0x59606a, 0x1e2125, 0xa596d1 },
};

static const Palette *
get_palette (const TcCanvas *canvas)
{
  return &palettes[canvas->dark ? 1 : 0];
}

static void
set_colour (cairo_t *cr, guint32 rgb, double alpha)
{
  cairo_set_source_rgba (cr, (rgb >> 16) / 255.0, ((rgb >> 8) & 0xff) / 255.0, (rgb & 0xff) / 255.0,
                         alpha);
}

static TcWorldPoint
to_pixels (const TcCanvas *canvas, TcWorldPoint point, double shift)
{
  double size = tc_world_get_size (canvas->zoom);

  return (TcWorldPoint){ (point.x + shift - canvas->origin.x) * size,
                         (point.y - canvas->origin.y) * size };
}

static double
get_coordinate (TcWorldPoint point, gboolean vertical)
{
  return vertical ? point.y : point.x;
}

/* One edge of Sutherland–Hodgman. cairo cannot do it: its coordinates overflow at street zoom. */
static GArray *
clip_edge (GArray *taken, gboolean closed, gboolean vertical, double limit, double side)
{
  g_autoptr (GArray) points = taken;
  GArray *kept = g_array_sized_new (FALSE, FALSE, sizeof (TcWorldPoint), points->len);

  for (guint i = 0; i < points->len; i++)
    {
      TcWorldPoint a = g_array_index (points, TcWorldPoint, i);
      TcWorldPoint b = g_array_index (points, TcWorldPoint, (i + 1) % points->len);
      double inside_a = (get_coordinate (a, vertical) - limit) * side;
      double inside_b = (get_coordinate (b, vertical) - limit) * side;

      if (inside_a >= 0)
        g_array_append_val (kept, a);
      if ((inside_a >= 0) != (inside_b >= 0) && (closed || i + 1 < points->len))
        {
          double share = inside_a / (inside_a - inside_b);

          g_array_append_vals (
              kept, &(TcWorldPoint){ a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share }, 1);
        }
    }

  return kept;
}

/* Takes @pixels. */
static void
add_path (const TcCanvas *canvas, GArray *pixels, gboolean closed)
{
  pixels = clip_edge (pixels, closed, FALSE, -CLIP_MARGIN, 1);
  pixels = clip_edge (pixels, closed, FALSE, canvas->width + CLIP_MARGIN, -1);
  pixels = clip_edge (pixels, closed, TRUE, -CLIP_MARGIN, 1);
  pixels = clip_edge (pixels, closed, TRUE, canvas->height + CLIP_MARGIN, -1);

  cairo_new_sub_path (canvas->cr);
  for (guint i = 0; i < pixels->len; i++)
    cairo_line_to (canvas->cr, g_array_index (pixels, TcWorldPoint, i).x,
                   g_array_index (pixels, TcWorldPoint, i).y);
  if (closed && pixels->len > 0)
    cairo_close_path (canvas->cr);

  g_array_unref (pixels);
}

static void
add_ring (const TcCanvas *canvas, const TcRing *ring, double shift)
{
  TcWorldPoint min = to_pixels (canvas, ring->min, shift);
  TcWorldPoint max = to_pixels (canvas, ring->max, shift);
  TcWorldPoint last = { G_MAXDOUBLE, 0 };
  GArray *pixels;

  if (max.x < 0 || max.y < 0 || min.x > canvas->width || min.y > canvas->height
      || (max.x - min.x) + (max.y - min.y) < 1)
    return;

  pixels = g_array_new (FALSE, FALSE, sizeof (TcWorldPoint));
  for (guint i = 0; i < ring->n_points; i++)
    {
      TcWorldPoint point = to_pixels (canvas, ring->points[i], shift);

      if (fabs (point.x - last.x) + fabs (point.y - last.y) >= 1)
        {
          g_array_append_val (pixels, point);
          last = point;
        }
    }

  add_path (canvas, pixels, TRUE);
}

typedef struct
{
  const char *font;
  guint32 colour;
  double align; /* 0 starts at the point, 0.5 centres on it */
  double angle;
} LabelStyle;

static void
paint_label (const TcCanvas *canvas, TcWorldPoint at, const char *text, const LabelStyle *style)
{
  g_autoptr (PangoFontDescription) font = NULL;
  g_autoptr (PangoLayout) layout = NULL;
  cairo_t *cr = canvas->cr;
  int width = 0;
  int height = 0;

  if (text == NULL || at.x < -LABEL_MARGIN || at.y < -LABEL_MARGIN
      || at.x > canvas->width + LABEL_MARGIN || at.y > canvas->height + LABEL_MARGIN)
    return;

  font = pango_font_description_from_string (style->font);
  layout = pango_cairo_create_layout (cr);
  pango_layout_set_font_description (layout, font);
  pango_layout_set_width (layout, LABEL_MARGIN * PANGO_SCALE);
  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_auto_dir (layout, FALSE);
  pango_layout_set_text (layout, text, -1);
  pango_layout_get_pixel_size (layout, &width, &height);

  cairo_save (cr);
  cairo_translate (cr, at.x, at.y);
  cairo_rotate (cr, style->angle);
  cairo_move_to (cr, -width * style->align, -height / 2.0);
  pango_cairo_layout_path (cr, layout);
  set_colour (cr, get_palette (canvas)->land, 0.8);
  cairo_set_line_width (cr, 3);
  cairo_stroke_preserve (cr);
  set_colour (cr, style->colour, 1);
  cairo_fill (cr);
  cairo_restore (cr);
}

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

static void
paint_grid (const TcCanvas *canvas)
{
  double size = tc_world_get_size (canvas->zoom);
  double step = MIN (get_grid_step (canvas->zoom), 30);
  int decimals = (int) MAX (ceil (-log10 (step) - 1e-9), 0);
  gint64 west =
      (gint64) floor (tc_world_get_longitude (canvas->origin.x - LABEL_MARGIN / size) / step);
  gint64 east =
      (gint64) ceil (tc_world_get_longitude (canvas->origin.x + canvas->width / size) / step);
  gint64 north =
      (gint64) ceil (tc_world_get_latitude (canvas->origin.y - CLIP_MARGIN / size) / step);
  gint64 south =
      (gint64) floor (tc_world_get_latitude (canvas->origin.y + canvas->height / size) / step);

  for (gint64 row = south; row <= north; row++)
    for (gint64 column = west; column <= east; column++)
      {
        double latitude = (double) row * step;
        double longitude = remainder ((double) column * step, 360);
        TcWorldPoint at =
            to_pixels (canvas, tc_world_from_degrees (latitude, (double) column * step), 0);
        g_autofree char *text =
            g_strdup_printf ("%.*f°, %.*f°", decimals, latitude, decimals, longitude);

        if (fabs (latitude) > 80)
          continue;

        cairo_rectangle (canvas->cr, round (at.x) - 5, round (at.y), 11, 1);
        cairo_rectangle (canvas->cr, round (at.x), round (at.y) - 5, 1, 11);
        set_colour (canvas->cr, get_palette (canvas)->grid, 0.8);
        cairo_fill (canvas->cr);
        if (row % 2 == 0)
          paint_label (canvas, (TcWorldPoint){ at.x + 6, at.y + 9 }, text,
                       &(LabelStyle){ "Sans 7", get_palette (canvas)->grid });
      }
}

void
tc_paint_world (const TcCanvas *canvas)
{
  const Palette *palette = get_palette (canvas);
  double sharpness =
      CLAMP ((FIRST_BLANK_ZOOM - canvas->zoom) / (FIRST_BLANK_ZOOM - LAST_SHARP_ZOOM), 0, 1);
  cairo_t *cr = canvas->cr;

  cairo_save (cr);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  set_colour (cr, palette->land, 1);
  cairo_paint (cr);

  if (sharpness > 0)
    {
      const GArray *rings = tc_outline_get ();

      set_colour (cr, palette->sea, sharpness);
      cairo_paint (cr);
      for (guint i = 0; i < rings->len; i++)
        for (int shift = -1; shift <= 1; shift++)
          add_ring (canvas, &g_array_index (rings, TcRing, i), shift);

      cairo_set_fill_rule (cr, CAIRO_FILL_RULE_EVEN_ODD);
      set_colour (cr, palette->land, 1);
      cairo_fill_preserve (cr);
      set_colour (cr, palette->border, sharpness);
      cairo_set_line_width (cr, 0.8);
      cairo_stroke (cr);
      cairo_set_fill_rule (cr, CAIRO_FILL_RULE_WINDING);
    }

  if (canvas->zoom >= FIRST_GRID_ZOOM)
    paint_grid (canvas);
  cairo_restore (cr);
}

/* On the side of the 180th meridian that is nearer to the canvas, and unbroken across it. */
static GArray *
project (const TcCanvas *canvas, const GArray *path)
{
  GArray *pixels = g_array_sized_new (FALSE, FALSE, sizeof (TcWorldPoint), path->len);
  double near = canvas->origin.x;

  for (guint i = 0; i < path->len; i++)
    {
      const TcGeoPoint *point = &g_array_index (path, TcGeoPoint, i);
      TcWorldPoint world = tc_world_from_degrees (point->latitude, point->longitude);

      near = world.x = near + remainder (world.x - near, 1);
      g_array_append_vals (pixels, (TcWorldPoint[]){ to_pixels (canvas, world, 0) }, 1);
    }

  return pixels;
}

typedef enum
{
  PASS_WATER,
  PASS_AREAS,
  PASS_ROAD_EDGES,
  PASS_ROADS,
  N_PASSES
} Pass;

static gboolean
belongs_to (const TcGeoShape *shape, Pass pass)
{
  if (shape->kind == TC_GEO_POLYGON)
    return pass == (tc_places_is_water (shape) ? PASS_WATER : PASS_AREAS);

  return shape->kind == TC_GEO_LINE && pass >= PASS_ROAD_EDGES;
}

static void
paint_shape (const TcCanvas *canvas, const TcGeoShape *shape, Pass pass)
{
  const Palette *palette = get_palette (canvas);
  const guint32 colours[N_PASSES] = { palette->sea, palette->district, palette->road_edge,
                                      palette->road };
  double road_width = CLAMP (2.2 * (canvas->zoom - 11.5), 1, 14);
  const double widths[N_PASSES] = { 0, 1.5, road_width + 2, road_width };
  cairo_t *cr = canvas->cr;

  for (guint i = 0; i < shape->paths->len; i++)
    add_path (canvas, project (canvas, shape->paths->pdata[i]), shape->kind == TC_GEO_POLYGON);

  if (shape->kind == TC_GEO_POLYGON)
    {
      set_colour (cr, colours[pass], pass == PASS_WATER ? 1 : 0.06);
      cairo_fill_preserve (cr);
    }

  set_colour (cr, colours[pass], pass == PASS_AREAS ? 0.5 : 1);
  cairo_set_line_width (cr, widths[pass]);
  cairo_stroke (cr);
}

static void
paint_name (const TcCanvas *canvas, const TcGeoShape *shape)
{
  const Palette *palette = get_palette (canvas);
  g_autoptr (GArray) pixels = project (canvas, shape->paths->pdata[0]);
  g_autofree char *name = tc_geo_shape_get_text (shape, "name");
  TcWorldPoint min = g_array_index (pixels, TcWorldPoint, 0);
  TcWorldPoint max = min;

  for (guint i = 1; i < pixels->len; i++)
    {
      TcWorldPoint point = g_array_index (pixels, TcWorldPoint, i);

      min = (TcWorldPoint){ MIN (min.x, point.x), MIN (min.y, point.y) };
      max = (TcWorldPoint){ MAX (max.x, point.x), MAX (max.y, point.y) };
    }

  if (shape->kind == TC_GEO_POINT && canvas->zoom >= LAST_SHARP_ZOOM)
    {
      if (fabs (min.x) > canvas->width + LABEL_MARGIN
          || fabs (min.y) > canvas->height + LABEL_MARGIN)
        return;

      cairo_rectangle (canvas->cr, min.x - 3.5, min.y - 3.5, 7, 7);
      set_colour (canvas->cr, palette->text, 1);
      cairo_fill (canvas->cr);
      if (canvas->zoom >= FIRST_BLANK_ZOOM)
        paint_label (canvas, (TcWorldPoint){ min.x + 8, min.y }, name,
                     &(LabelStyle){ "Sans Bold 8", palette->text });
    }
  else if (shape->kind == TC_GEO_POLYGON && max.x - min.x > LABEL_MARGIN / 2.0)
    paint_label (canvas, (TcWorldPoint){ (min.x + max.x) / 2, (min.y + max.y) / 2 }, name,
                 &(LabelStyle){ "Sans Bold 11",
                                tc_places_is_water (shape) ? palette->grid : palette->district,
                                0.5 });
  else if (shape->kind == TC_GEO_LINE && hypot (max.x - min.x, max.y - min.y) > 1.5 * LABEL_MARGIN)
    {
      TcWorldPoint a = g_array_index (pixels, TcWorldPoint, (pixels->len - 1) / 2);
      TcWorldPoint b = g_array_index (pixels, TcWorldPoint, (pixels->len - 1) / 2 + 1);

      paint_label (canvas, (TcWorldPoint){ (a.x + b.x) / 2, (a.y + b.y) / 2 }, name,
                   &(LabelStyle){ "Sans 8", palette->text, 0.5,
                                  remainder (atan2 (b.y - a.y, b.x - a.x), G_PI) });
    }
}

void
tc_paint_layers (const TcCanvas *canvas, const GPtrArray *shapes)
{
  cairo_save (canvas->cr);
  cairo_set_line_join (canvas->cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_line_cap (canvas->cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_fill_rule (canvas->cr, CAIRO_FILL_RULE_EVEN_ODD);

  for (Pass pass = 0; pass < N_PASSES; pass++)
    for (guint i = 0; i < shapes->len; i++)
      if (belongs_to (shapes->pdata[i], pass))
        paint_shape (canvas, shapes->pdata[i], pass);

  cairo_set_fill_rule (canvas->cr, CAIRO_FILL_RULE_WINDING);
  for (guint i = 0; i < shapes->len; i++)
    paint_name (canvas, shapes->pdata[i]);

  cairo_restore (canvas->cr);
}
