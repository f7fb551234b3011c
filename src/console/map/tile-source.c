/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/tile-source.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "console/map/base-map.h"
#include "console/map/tile-server.h"

/* By then one pixel fills the tile. */
#define MAX_COARSENING 8

struct _TcTileSource
{
  ShumateMapSource parent_instance;

  TcTileFile *file;
  TcTileServer *server;
  char *problem;
};

G_DEFINE_FINAL_TYPE (TcTileSource, tc_tile_source, SHUMATE_TYPE_MAP_SOURCE)

static guint problem_signal;

/* The search for one tile's picture. */
typedef struct
{
  ShumateTile *tile;
  TcTileId id;
  int coarsening;
  GBytes *download;
  char *problem;
} Search;

static void try_next (GTask *task);

static void
search_free (gpointer data)
{
  Search *search = data;

  g_object_unref (search->tile);
  g_clear_pointer (&search->download, g_bytes_unref);
  g_free (search->problem);
  g_free (search);
}

static TcTileId
get_wanted (const Search *search)
{
  int up = search->coarsening;

  return (TcTileId){ search->id.zoom - up, search->id.x >> up, search->id.y >> up };
}

static void
read_and_decode (GTask *step, gpointer source, gpointer data, GCancellable *cancellable)
{
  TcTileSource *self = source;
  Search *search = data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) bytes = self->file != NULL
                                 ? tc_tile_file_read (self->file, get_wanted (search), &error)
                                 : g_steal_pointer (&search->download);
  GdkTexture *texture = bytes != NULL && g_bytes_get_size (bytes) > 0
                            ? gdk_texture_new_from_bytes (bytes, NULL)
                            : NULL;

  if (error != NULL)
    tc_text_set (&search->problem, error->message);
  else if (bytes != NULL && texture == NULL)
    tc_text_set (&search->problem,
                 _ ("Some map tiles are damaged, or are not PNG or JPEG pictures."));

  g_task_return_pointer (step, texture, g_object_unref);
}

static GdkPaintable *
cut_out (const Search *search, GdkTexture *texture)
{
  int across = 1 << search->coarsening;
  float size = TC_TILE_SIZE;
  GtkSnapshot *snapshot;

  if (across == 1)
    return GDK_PAINTABLE (g_object_ref (texture));

  snapshot = gtk_snapshot_new ();
  gtk_snapshot_push_clip (snapshot, &GRAPHENE_RECT_INIT (0, 0, size, size));
  gtk_snapshot_append_texture (snapshot, texture,
                               &GRAPHENE_RECT_INIT (-size * (float) (search->id.x % across),
                                                    -size * (float) (search->id.y % across),
                                                    size * (float) across, size * (float) across));
  gtk_snapshot_pop (snapshot);
  return gtk_snapshot_free_to_paintable (snapshot, &GRAPHENE_SIZE_INIT (size, size));
}

/* Takes @task. Without a @texture, the outline underneath shows. */
static void
conclude (GTask *task, GdkTexture *texture)
{
  TcTileSource *self = g_task_get_source_object (task);
  Search *search = g_task_get_task_data (task);
  g_autoptr (GdkPaintable) picture = texture != NULL ? cut_out (search, texture) : NULL;

  if (self->server != NULL && texture == NULL && search->problem == NULL)
    search->problem = g_strdup (_ ("The tile server has no tiles here. Check the URL."));

  /* A server can recover. A file's damage stays. */
  if (g_strcmp0 (self->problem, search->problem) != 0
      && (search->problem != NULL || (self->file == NULL && texture != NULL)))
    {
      tc_text_set (&self->problem, search->problem);
      g_signal_emit (self, problem_signal, 0, self->problem);
    }

  if (picture != NULL)
    shumate_tile_set_paintable (search->tile, picture);
  shumate_tile_set_state (search->tile, SHUMATE_STATE_DONE);
  g_task_return_boolean (task, picture != NULL);
  g_object_unref (task);
}

static void
on_decoded (GObject *source, GAsyncResult *result, gpointer task)
{
  g_autoptr (GdkTexture) texture = g_task_propagate_pointer (G_TASK (result), NULL);
  Search *search = g_task_get_task_data (task);

  if (g_task_return_error_if_cancelled (task))
    g_object_unref (task);
  else if (texture != NULL || search->coarsening == MIN (search->id.zoom, MAX_COARSENING))
    conclude (task, texture);
  else
    {
      search->coarsening++;
      try_next (task);
    }
}

static void
decode (GTask *task)
{
  g_autoptr (GTask) step = g_task_new (g_task_get_source_object (task), NULL, on_decoded, task);

  g_task_set_task_data (step, g_task_get_task_data (task), NULL);
  g_task_run_in_thread (step, read_and_decode);
}

static void
on_downloaded (GObject *server, GAsyncResult *result, gpointer task)
{
  Search *search = g_task_get_task_data (task);
  g_autoptr (GError) error = NULL;

  search->download = tc_tile_server_fetch_finish (TC_TILE_SERVER (server), result, &error);
  if (error != NULL)
    tc_text_set (&search->problem, error->message);

  decode (task);
}

/* Takes @task. A server that has failed is not asked for the coarser tiles too. */
static void
try_next (GTask *task)
{
  TcTileSource *self = g_task_get_source_object (task);
  const Search *search = g_task_get_task_data (task);

  if (self->file != NULL)
    decode (task);
  else
    tc_tile_server_fetch_async (self->server, get_wanted (search), search->problem != NULL,
                                on_downloaded, task);
}

static void
tc_tile_source_fill_tile_async (ShumateMapSource *source, ShumateTile *tile,
                                GCancellable *cancellable, GAsyncReadyCallback callback,
                                gpointer data)
{
  GTask *task = g_task_new (source, cancellable, callback, data);
  Search *search = g_new (Search, 1);

  *search = (Search){ .tile = g_object_ref (tile), .id = tc_shumate_tile_get_id (tile) };
  g_task_set_task_data (task, search, search_free);
  try_next (task);
}

static gboolean
tc_tile_source_fill_tile_finish (ShumateMapSource *source, GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean (G_TASK (result), error);
}

static TcTileSource *
tile_source_new (void)
{
  return g_object_new (TC_TYPE_TILE_SOURCE, "id", "tiles", "name", "Tiles", "min-zoom-level", 0,
                       "max-zoom-level", TC_MAX_ZOOM, "tile-size", TC_TILE_SIZE, NULL);
}

ShumateMapSource *
tc_tile_source_new_for_file (TcTileFile *file)
{
  TcTileSource *self = tile_source_new ();

  self->file = tc_tile_file_ref (file);
  return SHUMATE_MAP_SOURCE (self);
}

ShumateMapSource *
tc_tile_source_new_for_url (const char *url_template)
{
  TcTileSource *self = tile_source_new ();

  self->server = tc_tile_server_new (url_template);
  return SHUMATE_MAP_SOURCE (self);
}

static void
tc_tile_source_finalize (GObject *object)
{
  TcTileSource *self = TC_TILE_SOURCE (object);

  g_clear_pointer (&self->file, tc_tile_file_unref);
  g_clear_object (&self->server);
  g_free (self->problem);

  G_OBJECT_CLASS (tc_tile_source_parent_class)->finalize (object);
}

static void
tc_tile_source_class_init (TcTileSourceClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_tile_source_finalize;
  SHUMATE_MAP_SOURCE_CLASS (klass)->fill_tile_async = tc_tile_source_fill_tile_async;
  SHUMATE_MAP_SOURCE_CLASS (klass)->fill_tile_finish = tc_tile_source_fill_tile_finish;

  problem_signal = g_signal_new ("problem", TC_TYPE_TILE_SOURCE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
tc_tile_source_init (TcTileSource *self)
{
}
