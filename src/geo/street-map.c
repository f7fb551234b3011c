/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/street-map.h"

#define CACHE_BYTES ((gsize) 48 * 1024 * 1024)
#define CACHE_TILES 256
#define MAX_TILES_ACROSS 12

typedef struct
{
  gint64 key;
  TcStreetTile *tile; /* NULL if the file has none */
  GError *error;      /* or if it cannot be read */
} Cached;

struct _TcStreetMap
{
  TcTileFile *file;

  GMutex lock;
  GQueue cache; /* the latest first */
  gsize cached_bytes;
};

TcStreetMap *
tc_street_map_new (TcTileFile *file)
{
  TcStreetMap *self = g_new0 (TcStreetMap, 1);

  self->file = tc_tile_file_ref (file);
  g_mutex_init (&self->lock);
  return self;
}

static void
drop_oldest (TcStreetMap *self)
{
  g_autofree Cached *cached = g_queue_pop_tail (&self->cache);

  self->cached_bytes -= cached->tile != NULL ? cached->tile->size : 0;
  g_clear_pointer (&cached->tile, tc_street_tile_unref);
  g_clear_error (&cached->error);
}

void
tc_street_map_free (TcStreetMap *self)
{
  while (self->cache.length > 0)
    drop_oldest (self);

  tc_tile_file_unref (self->file);
  g_mutex_clear (&self->lock);
  g_free (self);
}

/* Vector tiles are made to be 512 pixels wide, which is one level closer. */
int
tc_street_map_choose_zoom (TcStreetMap *self, double zoom)
{
  const TcTileFileInfo *info = tc_tile_file_get_info (self->file);

  return zoom + 1 < info->min_zoom ? -1 : CLAMP ((int) zoom - 1, info->min_zoom, info->max_zoom);
}

TcStreetTile *
tc_street_map_read_tile (TcStreetMap *self, TcTileId id, GError **error)
{
  g_autoptr (GBytes) mvt = tc_tile_file_read (self->file, id, error);
  g_autoptr (GError) cause = NULL;
  TcStreetTile *tile = mvt != NULL ? tc_street_tile_decode (mvt, id, &cause) : NULL;

  if (cause != NULL)
    tc_tile_file_blame (self->file, cause, error);

  return tile;
}

static int
compare_key (gconstpointer cached, gconstpointer key)
{
  return ((const Cached *) cached)->key != *(const gint64 *) key;
}

static void
add_tile (TcStreetMap *self, TcTileId id, GPtrArray *tiles, GError **error)
{
  gint64 key = tc_tile_get_key (id);
  Cached *cached;
  GList *link;

  g_mutex_lock (&self->lock);
  link = g_queue_find_custom (&self->cache, &key, compare_key);
  if (link != NULL)
    {
      cached = link->data;
      g_queue_delete_link (&self->cache, link);
    }
  else
    {
      /* A caller's street should not wait for the painter's tiles. */
      g_mutex_unlock (&self->lock);
      cached = g_new0 (Cached, 1);
      cached->key = key;
      cached->tile = tc_street_map_read_tile (self, id, &cached->error);
      g_mutex_lock (&self->lock);
      self->cached_bytes += cached->tile != NULL ? cached->tile->size : 0;
    }

  if (cached->tile != NULL)
    g_ptr_array_add (tiles, tc_street_tile_ref (cached->tile));
  else if (cached->error != NULL && error != NULL && *error == NULL)
    *error = g_error_copy (cached->error);

  g_queue_push_head (&self->cache, cached);
  while (self->cache.length > CACHE_TILES
         || (self->cache.length > 1 && self->cached_bytes > CACHE_BYTES))
    drop_oldest (self);
  g_mutex_unlock (&self->lock);
}

GPtrArray *
tc_street_map_get_tiles (TcStreetMap *self, const TcWorldBox *box, int zoom, GError **error)
{
  GPtrArray *tiles = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_street_tile_unref);
  TcWorldPoint centre = tc_world_box_get_centre (box);
  TcWorldBox limit = tc_world_box_around (centre, ldexp (MAX_TILES_ACROSS / 2.0, -zoom));
  int across = 1 << zoom;
  int west = (int) floor (MAX (box->min.x, limit.min.x) * across);
  int east = MIN ((int) ceil (MIN (box->max.x, limit.max.x) * across), west + across);
  int north = tc_tile_index_at (MAX (box->min.y, limit.min.y), zoom);
  int south = MIN ((int) ceil (MIN (box->max.y, limit.max.y) * across), across);

  for (int y = north; y < south; y++)
    for (int x = west; x < east; x++)
      add_tile (self, (TcTileId){ zoom, (x % across + across) % across, y }, tiles, error);

  return tiles;
}
