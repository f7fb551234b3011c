/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/base-map.h"

#include <sys/resource.h>

#include "console/map/painter.h"

#define PAINTER_NICENESS 5

struct _TcBaseMap
{
  ShumateMapSource parent_instance;

  gboolean with_world;
  GPtrArray *shapes;
  gboolean dark;
  int scale;
};

G_DEFINE_FINAL_TYPE (TcBaseMap, tc_base_map, SHUMATE_TYPE_MAP_SOURCE)

static void
paint_tile (GTask *task)
{
  TcBaseMap *self = g_task_get_source_object (task);
  ShumateTile *tile = g_task_get_task_data (task);
  int size = TC_TILE_SIZE * self->scale;
  double zoom = shumate_tile_get_zoom_level (tile);
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, size, size);
  TcCanvas canvas = { cairo_create (surface),
                      { shumate_tile_get_x (tile) / exp2 (zoom),
                        shumate_tile_get_y (tile) / exp2 (zoom) },
                      zoom,
                      TC_TILE_SIZE,
                      TC_TILE_SIZE,
                      self->dark };
  gsize stride = (gsize) cairo_image_surface_get_stride (surface);
  /* The world is opaque, so it need not be called premultiplied, which GTK 4.8's software renderer
   * converts through floating point in every frame. */
  GdkMemoryFormat format = self->with_world && G_BYTE_ORDER == G_LITTLE_ENDIAN ? GDK_MEMORY_B8G8R8A8
                                                                               : GDK_MEMORY_DEFAULT;
  g_autoptr (GBytes) pixels = NULL;

  cairo_scale (canvas.cr, self->scale, self->scale);
  if (self->with_world)
    tc_paint_world (&canvas);
  if (self->shapes != NULL)
    tc_paint_layers (&canvas, self->shapes);
  cairo_destroy (canvas.cr);
  cairo_surface_flush (surface);

  pixels =
      g_bytes_new_with_free_func (cairo_image_surface_get_data (surface), stride * (gsize) size,
                                  (GDestroyNotify) cairo_surface_destroy, surface);
  g_task_return_pointer (task, gdk_memory_texture_new (size, size, format, pixels, stride),
                         g_object_unref);
}

static gboolean
release_task (gpointer task)
{
  g_object_unref (task);
  return G_SOURCE_REMOVE;
}

/* On Linux, a priority is the thread's own. */
static void
serve (gpointer task, gpointer unused)
{
  setpriority (PRIO_PROCESS, 0, PAINTER_NICENESS);
  if (!g_task_return_error_if_cancelled (task))
    paint_tile (task);

  /* It holds a widget. */
  g_idle_add_full (G_PRIORITY_DEFAULT, release_task, task, NULL);
}

/* One thread, and a modest one: a new alert moves the map, and its card must not wait for tiles. */
static GThreadPool *
get_painter (void)
{
  static GThreadPool *painter;

  if (painter == NULL)
    painter = g_thread_pool_new (serve, NULL, 1, TRUE, NULL);

  return painter;
}

static void
tc_base_map_fill_tile_async (ShumateMapSource *source, ShumateTile *tile, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer data)
{
  g_autoptr (GTask) task = g_task_new (source, cancellable, callback, data);

  g_task_set_task_data (task, g_object_ref (tile), g_object_unref);
  g_thread_pool_push (get_painter (), g_steal_pointer (&task), NULL);
}

static gboolean
tc_base_map_fill_tile_finish (ShumateMapSource *source, GAsyncResult *result, GError **error)
{
  g_autoptr (GdkPaintable) texture = g_task_propagate_pointer (G_TASK (result), error);
  ShumateTile *tile = g_task_get_task_data (G_TASK (result));

  if (texture == NULL)
    return FALSE;

  shumate_tile_set_paintable (tile, texture);
  shumate_tile_set_state (tile, SHUMATE_STATE_DONE);
  return TRUE;
}

ShumateMapSource *
tc_base_map_new (gboolean with_world, GPtrArray *shapes, gboolean dark, int scale)
{
  TcBaseMap *self =
      g_object_new (TC_TYPE_BASE_MAP, "id", "tocsin", "name", "Tocsin", "min-zoom-level", 0,
                    "max-zoom-level", TC_MAX_ZOOM, "tile-size", TC_TILE_SIZE, NULL);

  self->with_world = with_world;
  self->shapes = shapes != NULL ? g_ptr_array_ref (shapes) : NULL;
  self->dark = dark;
  self->scale = scale;
  return SHUMATE_MAP_SOURCE (self);
}

static void
tc_base_map_finalize (GObject *object)
{
  g_clear_pointer (&TC_BASE_MAP (object)->shapes, g_ptr_array_unref);

  G_OBJECT_CLASS (tc_base_map_parent_class)->finalize (object);
}

static void
tc_base_map_class_init (TcBaseMapClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_base_map_finalize;
  SHUMATE_MAP_SOURCE_CLASS (klass)->fill_tile_async = tc_base_map_fill_tile_async;
  SHUMATE_MAP_SOURCE_CLASS (klass)->fill_tile_finish = tc_base_map_fill_tile_finish;
}

static void
tc_base_map_init (TcBaseMap *self)
{
}
