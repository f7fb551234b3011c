/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/painter.h"

#include "console/map/feature-painter.h"
#include "console/map/label-placer.h"
#include "console/map/world-painter.h"

struct _TcPainter
{
  TcSiteMap *map;
  TcMapContent content;
  TcLabelPlacer *placer;
};

TcPainter *
tc_painter_new (TcSiteMap *map, TcMapContent content)
{
  TcPainter *self;

  g_return_val_if_fail (map != NULL, NULL);

  self = g_new (TcPainter, 1);
  *self = (TcPainter){ .map = tc_site_map_ref (map),
                       .content = map->streets != NULL ? content : content & ~TC_CONTENT_STREETS,
                       .placer = tc_label_placer_new (map, (content & TC_CONTENT_STREETS) != 0) };
  return self;
}

void
tc_painter_free (TcPainter *self)
{
  tc_label_placer_free (self->placer);
  tc_site_map_unref (self->map);
  g_free (self);
}

static gboolean
covers (const TcWorldBox *box, const TcWorldBox *view)
{
  return box->min.x <= view->min.x && box->min.y <= view->min.y && box->max.x >= view->max.x
         && box->max.y >= view->max.y;
}

/* The tiles at a file's edge are partly empty, and that part must not pass for land. */
static void
paint_tile (const TcCanvas *canvas, const TcStreetTile *tile, const TcWorldBox *bounds)
{
  TcWorldBox view = tc_canvas_get_box (canvas, 0);
  double shift = tc_world_box_get_shift (&tile->box, &view);
  cairo_t *cr = canvas->cr;

  cairo_save (cr);
  cairo_set_antialias (cr, CAIRO_ANTIALIAS_NONE);
  tc_canvas_add_box (canvas, &tile->box, shift);
  cairo_clip (cr);
  tc_canvas_add_box (canvas, bounds, shift + tc_world_box_get_shift (bounds, &tile->box));
  cairo_clip (cr);

  tc_canvas_set_ink (canvas, TC_INK_LAND, 1);
  cairo_paint (cr);
  tc_paint_street_tile (canvas, tile, shift);
  cairo_restore (cr);
}

static void
paint_streets (TcPainter *self, const TcCanvas *canvas, GError **error)
{
  const TcTileFileInfo *info = tc_tile_file_get_info (self->map->tiles_file);
  int zoom = tc_street_map_choose_zoom (self->map->streets, canvas->zoom);
  TcWorldBox view = tc_canvas_get_box (canvas, 0);
  g_autoptr (GPtrArray) tiles =
      zoom >= 0 ? tc_street_map_get_tiles (self->map->streets, &view, zoom, error)
                : g_ptr_array_new ();

  if (tiles->len == 0 || !covers (&((TcStreetTile *) tiles->pdata[0])->box, &view)
      || !covers (&info->bounds, &view))
    {
      tc_paint_world (canvas);
      if (canvas->zoom >= TC_FIRST_HATCHED_ZOOM)
        tc_paint_hatching (canvas);
    }

  for (guint i = 0; i < tiles->len; i++)
    paint_tile (canvas, tiles->pdata[i], &info->bounds);

  if (info->has_bounds && info->bounds.max.x - info->bounds.min.x < 0.99)
    {
      tc_canvas_add_box (canvas, &info->bounds, tc_world_box_get_shift (&info->bounds, &view));
      tc_canvas_set_ink (canvas, TC_INK_GRID, 1);
      cairo_set_line_width (canvas->cr, 1);
      cairo_stroke (canvas->cr);
    }
}

/* With raster tiles, the grid lies under them and the site over them. Both painters place all the
 * labels, so that theirs keep clear of each other. */
static void
paint_labels (TcPainter *self, const TcCanvas *canvas)
{
  g_autoptr (PangoLayout) layout = tc_label_create_layout ();
  g_autoptr (GArray) labels = tc_label_placer_place (self->placer, canvas, layout);

  for (guint i = 0; i < labels->len; i++)
    {
      const TcLabel *label = &g_array_index (labels, TcLabel, i);

      if ((self->content & (label->role == TC_LABEL_GRID ? TC_CONTENT_WORLD : ~TC_CONTENT_WORLD))
          != 0)
        tc_label_paint (label, canvas, layout);
    }
}

gboolean
tc_painter_paint (TcPainter *self, const TcCanvas *canvas, GError **error)
{
  GError *damage = NULL;

  g_return_val_if_fail (self != NULL && canvas != NULL, FALSE);

  cairo_save (canvas->cr);
  cairo_new_path (canvas->cr);
  if ((self->content & TC_CONTENT_STREETS) != 0)
    paint_streets (self, canvas, &damage);
  else if ((self->content & TC_CONTENT_WORLD) != 0)
    tc_paint_world (canvas);
  if ((self->content & TC_CONTENT_SITE) != 0)
    tc_paint_shapes (canvas, self->map->layers,
                     (self->content & (TC_CONTENT_STREETS | TC_CONTENT_WORLD)) != TC_CONTENT_WORLD);
  paint_labels (self, canvas);
  cairo_restore (canvas->cr);

  if (damage != NULL)
    g_propagate_error (error, damage);

  return damage == NULL;
}
