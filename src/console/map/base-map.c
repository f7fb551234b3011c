/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/base-map.h"

#include <sys/resource.h>

#include "base/worker.h"

#define PAINTER_NICENESS 5

struct _TcBaseMap
{
  ShumateMapSource parent_instance;

  TcPainter *painter; /* for the worker's thread */
  gboolean is_opaque;
  gboolean dark;
  int scale;
};

G_DEFINE_FINAL_TYPE (TcBaseMap, tc_base_map, SHUMATE_TYPE_MAP_SOURCE)

static guint problem_signal;

typedef struct
{
  GTask *task;
  TcTileId id;
  GdkTexture *texture;
} Job;

/* GTK 4.8's software renderer converts each texture in every frame, and is fastest from RGB. */
static GdkTexture *
make_opaque_texture (cairo_surface_t *surface)
{
  int size = cairo_image_surface_get_width (surface);
  gsize count = (gsize) size * (gsize) size;
  const guint32 *from = (const guint32 *) cairo_image_surface_get_data (surface);
  guint8 *to = g_malloc_n (count, 3);
  g_autoptr (GBytes) pixels = g_bytes_new_take (to, 3 * count);

  for (gsize i = 0; i < count; i++)
    {
      to[3 * i] = (guint8) (from[i] >> 16);
      to[3 * i + 1] = (guint8) (from[i] >> 8);
      to[3 * i + 2] = (guint8) from[i];
    }

  return gdk_memory_texture_new (size, size, GDK_MEMORY_R8G8B8, pixels, 3 * (gsize) size);
}

static GdkTexture *
make_texture (cairo_surface_t *surface)
{
  int size = cairo_image_surface_get_width (surface);
  gsize stride = (gsize) cairo_image_surface_get_stride (surface);
  g_autoptr (GBytes) pixels = g_bytes_new_with_free_func (
      cairo_image_surface_get_data (surface), stride * (gsize) size,
      (GDestroyNotify) cairo_surface_destroy, cairo_surface_reference (surface));

  return gdk_memory_texture_new (size, size, GDK_MEMORY_DEFAULT, pixels, stride);
}

static gboolean
paint_tile (gpointer data, GError **error)
{
  Job *job = data;
  TcBaseMap *self = g_task_get_source_object (job->task);
  int size = TC_TILE_SIZE * self->scale;
  TcCanvas canvas = { .origin = tc_tile_get_box (job->id).min,
                      .zoom = job->id.zoom,
                      .width = TC_TILE_SIZE,
                      .height = TC_TILE_SIZE,
                      .dark = self->dark };
  cairo_surface_t *surface;
  gboolean is_whole;

  if (g_cancellable_is_cancelled (g_task_get_cancellable (job->task)))
    return TRUE;

  /* On Linux, a priority is the thread's own. */
  setpriority (PRIO_PROCESS, 0, PAINTER_NICENESS);

  surface = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, size, size);
  canvas.cr = cairo_create (surface);
  cairo_scale (canvas.cr, self->scale, self->scale);
  is_whole = tc_painter_paint (self->painter, &canvas, error);
  cairo_destroy (canvas.cr);

  cairo_surface_flush (surface);
  job->texture = self->is_opaque ? make_opaque_texture (surface) : make_texture (surface);
  cairo_surface_destroy (surface);
  return is_whole;
}

static void
on_painted (gpointer data, const GError *error)
{
  g_autofree Job *job = data;
  g_autoptr (GTask) task = job->task;

  if (error != NULL)
    g_signal_emit (g_task_get_source_object (task), problem_signal, 0, error->message);

  g_task_return_pointer (task, job->texture, job->texture != NULL ? g_object_unref : NULL);
}

/* One thread, and a modest one: a new alert moves the map, and its row must not wait for tiles. */
static TcWorker *
get_worker (void)
{
  static TcWorker *worker;

  if (worker == NULL)
    worker = tc_worker_new ();

  return worker;
}

TcTileId
tc_shumate_tile_get_id (ShumateTile *tile)
{
  return (TcTileId){ .zoom = (int) shumate_tile_get_zoom_level (tile),
                     .x = (int) shumate_tile_get_x (tile),
                     .y = (int) shumate_tile_get_y (tile) };
}

static void
tc_base_map_fill_tile_async (ShumateMapSource *source, ShumateTile *tile, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer data)
{
  Job *job = g_new (Job, 1);

  *job = (Job){ .task = g_task_new (source, cancellable, callback, data),
                .id = tc_shumate_tile_get_id (tile) };
  g_task_set_task_data (job->task, g_object_ref (tile), g_object_unref);
  tc_worker_run (get_worker (), paint_tile, on_painted, job);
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
tc_base_map_new (TcSiteMap *map, TcMapContent content, gboolean dark, int scale)
{
  TcBaseMap *self =
      g_object_new (TC_TYPE_BASE_MAP, "id", "tocsin", "name", "Tocsin", "min-zoom-level", 0,
                    "max-zoom-level", TC_MAX_ZOOM, "tile-size", TC_TILE_SIZE, NULL);

  self->painter = tc_painter_new (map, content);
  self->is_opaque = (content & TC_CONTENT_WORLD) != 0;
  self->dark = dark;
  self->scale = scale;
  return SHUMATE_MAP_SOURCE (self);
}

static void
tc_base_map_finalize (GObject *object)
{
  tc_painter_free (TC_BASE_MAP (object)->painter);

  G_OBJECT_CLASS (tc_base_map_parent_class)->finalize (object);
}

static void
tc_base_map_class_init (TcBaseMapClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_base_map_finalize;
  SHUMATE_MAP_SOURCE_CLASS (klass)->fill_tile_async = tc_base_map_fill_tile_async;
  SHUMATE_MAP_SOURCE_CLASS (klass)->fill_tile_finish = tc_base_map_fill_tile_finish;

  problem_signal = g_signal_new ("problem", TC_TYPE_BASE_MAP, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
tc_base_map_init (TcBaseMap *self)
{
}
