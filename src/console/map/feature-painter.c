/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/feature-painter.h"

#include "geo/shape.h"

/* cairo's time grows with the square of the edges that cross each other in one path. */
#define MAX_POINTS_STROKED 256
#define MAX_POINTS_FILLED 20000

#define WIDTH_ZOOM 16
#define FIRST_EDGE_ZOOM 17
#define THINNEST_CASED 2.4
#define THINNEST_ROUND 4.5
#define FIRST_DOT_ZOOM 11
#define DOT_SPACING 16

typedef struct
{
  double first_zoom;
  TcInk ink;
  TcInk edge;
  double width;    /* of a line at WIDTH_ZOOM, in pixels */
  double thinnest; /* at any zoom */
  double widest;
} Style;

static const Style styles[TC_N_CLASSES] = {
  [TC_CLASS_GREEN] = { 0, TC_INK_GREEN },
  [TC_CLASS_WATER] = { 0, TC_INK_WATER, TC_INK_NONE, 2.5, 0.8, 8 },
  [TC_CLASS_PIER] = { 13, TC_INK_LAND, TC_INK_NONE, 2.5, 1, 10 },
  [TC_CLASS_SQUARE] = { 15, TC_INK_SQUARE },
  [TC_CLASS_BUILDING] = { 14, TC_INK_BUILDING, TC_INK_BUILDING_EDGE },
  [TC_CLASS_PATH] = { 15, TC_INK_PATH, TC_INK_NONE, 0.8, 0.5, 2 },
  [TC_CLASS_SERVICE_ROAD] = { 15, TC_INK_STREET, TC_INK_STREET_EDGE, 2.4, 0.8, 10 },
  [TC_CLASS_STREET] = { 12, TC_INK_STREET, TC_INK_STREET_EDGE, 6, 0.6, 24 },
  [TC_CLASS_MAIN_ROAD] = { 8, TC_INK_MAIN_ROAD, TC_INK_MAIN_ROAD_EDGE, 8.5, 0.8, 32 },
  [TC_CLASS_MOTORWAY] = { 5, TC_INK_MOTORWAY, TC_INK_MAIN_ROAD_EDGE, 10, 1.2, 36 },
  [TC_CLASS_TRAMWAY] = { 17, TC_INK_RAIL, TC_INK_NONE, 0.4, 0.5, 0.8 },
  [TC_CLASS_RAILWAY] = { 11, TC_INK_RAIL, TC_INK_NONE, 1.1, 0.7, 2.2 },
  [TC_CLASS_SITE_LINE] = { 0, TC_INK_STREET, TC_INK_STREET_EDGE, 5, 1, 14 },
};

typedef struct
{
  const TcFeature *feature;
  double shift;
} Item;

/* What is in view, by class. */
typedef struct
{
  const TcCanvas *canvas;
  TcWorldBox view;
  TcWorldBox close_view; /* for areas, whose edges are thin */
  double pixel;          /* in the world's units */
  GArray *classes[TC_N_CLASSES];
} Scene;

static void
scene_clear (Scene *scene)
{
  for (int i = 0; i < TC_N_CLASSES; i++)
    g_array_unref (scene->classes[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Scene, scene_clear)

static Scene
scene_make (const TcCanvas *canvas)
{
  Scene scene = { .canvas = canvas,
                  .view = tc_canvas_get_box (canvas, TC_CANVAS_MARGIN),
                  .close_view = tc_canvas_get_box (canvas, 1),
                  .pixel = 1 / tc_world_get_size (canvas->zoom) };

  for (int i = 0; i < TC_N_CLASSES; i++)
    scene.classes[i] = g_array_new (FALSE, FALSE, sizeof (Item));

  return scene;
}

/* Specks are left out. Thousands of the site's would be a smear. */
static void
scene_add (Scene *scene, const TcFeature *feature, double shift)
{
  const TcWorldBox *box = &feature->box;
  const TcWorldBox *view = feature->kind == TC_GEO_POLYGON ? &scene->close_view : &scene->view;
  double smallest = feature->class == TC_CLASS_SITE_AREA   ? 10
                    : feature->class == TC_CLASS_SITE_LINE ? 3
                    : feature->kind == TC_GEO_POLYGON      ? 1.5
                                                           : 0;

  if (tc_world_box_meets (box, shift, view)
      && scene->canvas->zoom >= styles[feature->class].first_zoom
      && MAX (box->max.x - box->min.x, box->max.y - box->min.y) >= smallest * scene->pixel)
    g_array_append_vals (scene->classes[feature->class], &(Item){ feature, shift }, 1);
}

/* In short runs. @pending counts the points that wait for a stroke. */
static void
stroke_item (const TcCanvas *canvas, const Item *item, guint *pending)
{
  for (guint i = 0; i < item->feature->n_paths; i++)
    {
      TcPath path = tc_feature_get_path (item->feature, i);
      gboolean closed =
          item->feature->kind == TC_GEO_POLYGON && path.n_points <= MAX_POINTS_STROKED;

      for (guint start = 0; start + 1 < path.n_points; start += MAX_POINTS_STROKED - 1)
        {
          TcPath run = { path.points + start, MIN (path.n_points - start, MAX_POINTS_STROKED) };

          *pending += tc_canvas_add_path (canvas, run, item->shift, closed);
          if (*pending >= MAX_POINTS_STROKED)
            {
              cairo_stroke (canvas->cr);
              *pending = 0;
            }
        }
    }
}

static void
stroke (const Scene *scene, TcFeatureClass class, TcGeoKind kind, gboolean tunnels, double width)
{
  const GArray *items = scene->classes[class];
  guint pending = 0;

  /* Round ends are costly, and on a thin line nobody sees them. */
  cairo_set_line_width (scene->canvas->cr, width);
  cairo_set_line_join (scene->canvas->cr,
                       width > THINNEST_ROUND ? CAIRO_LINE_JOIN_ROUND : CAIRO_LINE_JOIN_BEVEL);
  cairo_set_line_cap (scene->canvas->cr,
                      width > THINNEST_ROUND ? CAIRO_LINE_CAP_ROUND : CAIRO_LINE_CAP_BUTT);
  for (guint i = 0; i < items->len; i++)
    {
      const Item *item = &g_array_index (items, Item, i);

      if (item->feature->kind == kind && item->feature->is_tunnel == tunnels)
        stroke_item (scene->canvas, item, &pending);
    }

  cairo_stroke (scene->canvas->cr);
}

static void
fill (const Scene *scene, TcFeatureClass class)
{
  const GArray *items = scene->classes[class];

  for (guint i = 0; i < items->len; i++)
    {
      const Item *item = &g_array_index (items, Item, i);
      guint n_points = 0;

      for (guint j = 0; item->feature->kind == TC_GEO_POLYGON && j < item->feature->n_paths; j++)
        n_points += tc_canvas_add_path (scene->canvas, tc_feature_get_path (item->feature, j),
                                        item->shift, TRUE);

      /* A district does without its tint then. Water must never pass for land. */
      if (n_points > MAX_POINTS_FILLED && class != TC_CLASS_WATER)
        cairo_new_path (scene->canvas->cr);
      else
        cairo_fill (scene->canvas->cr);
    }
}

static double
get_width (const Scene *scene, TcFeatureClass class)
{
  const Style *style = &styles[class];

  return CLAMP (style->width * pow (1.55, scene->canvas->zoom - WIDTH_ZOOM), style->thinnest,
                style->widest);
}

static void
paint_ground (const Scene *scene, TcFeatureClass class)
{
  const Style *style = &styles[class];

  tc_canvas_set_ink (scene->canvas, style->ink, 1);
  fill (scene, class);
  stroke (scene, class, TC_GEO_LINE, FALSE, get_width (scene, class));

  if (style->edge != TC_INK_NONE && scene->canvas->zoom >= FIRST_EDGE_ZOOM)
    {
      tc_canvas_set_ink (scene->canvas, style->edge, 1);
      stroke (scene, class, TC_GEO_POLYGON, FALSE, 0.8);
    }
}

/* All the edges lie under all the roads, so that junctions are open. */
static void
paint_roads (const Scene *scene, TcFeatureClass first, TcFeatureClass last)
{
  const TcCanvas *canvas = scene->canvas;

  for (TcFeatureClass road = first; road <= last; road++)
    {
      double width = get_width (scene, road);

      tc_canvas_set_ink (canvas, TC_INK_PATH, 1);
      stroke (scene, road, TC_GEO_LINE, TRUE, width * 0.4);
      tc_canvas_set_ink (canvas, styles[road].edge, 1);
      if (width >= THINNEST_CASED)
        stroke (scene, road, TC_GEO_LINE, FALSE, width + 1.6);
    }

  for (TcFeatureClass road = first; road <= last; road++)
    {
      double width = get_width (scene, road);
      /* A white hairline would not show on a light map. */
      gboolean is_hairline = width < THINNEST_CASED && !canvas->dark;

      tc_canvas_set_ink (canvas, is_hairline ? styles[road].edge : styles[road].ink, 1);
      stroke (scene, road, TC_GEO_LINE, FALSE, is_hairline ? MIN (width, 1.4) : width);
    }
}

static void
begin_painting (cairo_t *cr)
{
  cairo_save (cr);
  cairo_set_fill_rule (cr, CAIRO_FILL_RULE_EVEN_ODD);
  cairo_set_antialias (cr, CAIRO_ANTIALIAS_FAST);
  cairo_set_tolerance (cr, 0.4);
}

void
tc_paint_street_tile (const TcCanvas *canvas, const TcStreetTile *tile, double shift)
{
  g_auto (Scene) scene = scene_make (canvas);

  for (guint i = 0; i < tile->painted->len; i++)
    scene_add (&scene, &g_array_index (tile->painted, TcFeature, i), shift);

  begin_painting (canvas->cr);
  for (TcFeatureClass ground = TC_CLASS_GREEN; ground <= TC_CLASS_PATH; ground++)
    paint_ground (&scene, ground);
  paint_roads (&scene, TC_CLASS_SERVICE_ROAD, TC_CLASS_MOTORWAY);
  paint_ground (&scene, TC_CLASS_TRAMWAY);
  paint_ground (&scene, TC_CLASS_RAILWAY);
  cairo_restore (canvas->cr);
}

/* The first in each square of a grid that is the same for all tiles, so that a crowd of them
 * leaves the streets in sight. Close in, the squares are small enough to part any two. */
static void
paint_dots (const Scene *scene)
{
  const TcCanvas *canvas = scene->canvas;
  const GArray *items = scene->classes[TC_CLASS_SITE_POINT];
  double square = scene->pixel * (canvas->zoom >= 18 ? DOT_SPACING / 4 : DOT_SPACING);
  TcWorldPoint corner = { floor (scene->view.min.x / square), floor (scene->view.min.y / square) };
  gsize columns = (gsize) ((scene->view.max.x - scene->view.min.x) / square) + 2;
  gsize rows = (gsize) ((scene->view.max.y - scene->view.min.y) / square) + 2;
  g_autofree gboolean *taken = g_new0 (gboolean, columns * rows);
  double radius = CLAMP (canvas->zoom / 2 - 5.75, 1.25, 3);

  tc_canvas_set_ink (canvas, TC_INK_SITE, 0.7);
  for (guint i = 0; i < items->len; i++)
    {
      const Item *item = &g_array_index (items, Item, i);
      TcPath path = tc_feature_get_path (item->feature, 0);

      for (guint j = 0; j < path.n_points; j++)
        {
          TcWorldPoint at = { path.points[j].x + item->shift, path.points[j].y };
          gboolean *is_taken;

          if (!tc_world_box_meets (&(TcWorldBox){ at, at }, 0, &scene->view))
            continue;

          is_taken = &taken[(gsize) (floor (at.y / square) - corner.y) * columns
                            + (gsize) (floor (at.x / square) - corner.x)];
          if (*is_taken)
            continue;

          *is_taken = TRUE;
          at = tc_canvas_to_pixels (canvas, at);
          cairo_arc (canvas->cr, at.x, at.y, radius, 0, 2 * G_PI);
          cairo_fill (canvas->cr);
        }
    }
}

/* They are painted as one translucent group: however many overlap, the streets show through. */
static void
paint_overlay (const Scene *scene, gboolean with_lines)
{
  const TcCanvas *canvas = scene->canvas;

  if (scene->classes[TC_CLASS_SITE_AREA]->len == 0
      && (!with_lines || scene->classes[TC_CLASS_SITE_LINE]->len == 0))
    return;

  cairo_push_group (canvas->cr);
  tc_canvas_set_ink (canvas, TC_INK_SITE, 0.1);
  fill (scene, TC_CLASS_SITE_AREA);
  tc_canvas_set_ink (canvas, TC_INK_SITE, 1);
  stroke (scene, TC_CLASS_SITE_AREA, TC_GEO_POLYGON, FALSE, 1.5);
  if (with_lines)
    stroke (scene, TC_CLASS_SITE_LINE, TC_GEO_LINE, FALSE,
            MAX (get_width (scene, TC_CLASS_SITE_LINE) / 2, 1));
  cairo_pop_group_to_source (canvas->cr);
  cairo_paint_with_alpha (canvas->cr, 0.45);
}

void
tc_paint_shapes (const TcCanvas *canvas, const GPtrArray *shapes, gboolean over_tiles)
{
  g_auto (Scene) scene = scene_make (canvas);

  for (guint i = 0; i < shapes->len; i++)
    for (int shift = -1; shift <= 1; shift++)
      scene_add (&scene, &((TcGeoShape *) shapes->pdata[i])->projected, shift);

  begin_painting (canvas->cr);
  paint_ground (&scene, TC_CLASS_WATER);
  paint_overlay (&scene, over_tiles);
  if (!over_tiles)
    paint_roads (&scene, TC_CLASS_SITE_LINE, TC_CLASS_SITE_LINE);
  if (canvas->zoom >= FIRST_DOT_ZOOM)
    paint_dots (&scene);
  cairo_restore (canvas->cr);
}
