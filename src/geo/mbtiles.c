/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/mbtiles.h"

#include <glib/gi18n.h>

#include "base/database.h"
#include "base/error.h"

/* "tiles" may be a view that never ends, or a huge table with no index. Each query gets so many
 * thousand of SQLite's instructions, which is about a second. */
#define QUERY_BUDGET 20000

typedef struct
{
  TcTileArchive archive;

  GMutex lock;
  sqlite3 *db;
  sqlite3_stmt *select;
  int budget;
  gboolean rows_from_north; /* against the specification, as some tools write them */
} Mbtiles;

static int
on_progress (void *data)
{
  return --((Mbtiles *) data)->budget < 0;
}

static gpointer
fail (Mbtiles *self, GError **error)
{
  tc_error_set (error, TC_ERROR_INPUT, "%s",
                self->budget < 0 ? _ ("finding a tile takes too long, as it does with no index")
                                 : sqlite3_errmsg (self->db));
  return NULL;
}

/* The first value that @sql gives, or NULL. */
static GBytes *
query (Mbtiles *self, const char *sql)
{
  g_autoptr (sqlite3_stmt) statement = tc_database_prepare (self->db, sql, NULL);

  self->budget = QUERY_BUDGET;
  return statement != NULL && sqlite3_step (statement) == SQLITE_ROW
                 && sqlite3_column_bytes (statement, 0) > 0
             ? tc_database_column_bytes (statement, 0)
             : NULL;
}

static char *
query_text (Mbtiles *self, const char *sql)
{
  g_autoptr (GBytes) value = query (self, sql);

  return value != NULL
             ? g_utf8_make_valid (g_bytes_get_data (value, NULL), (gssize) g_bytes_get_size (value))
             : NULL;
}

static int
query_zoom (Mbtiles *self, const char *sql)
{
  g_autofree char *text = query_text (self, sql);
  gint64 zoom = text != NULL ? g_ascii_strtoll (text, NULL, 10) : 0;

  return (int) CLAMP (zoom, 0, TC_MAX_TILE_ZOOM);
}

static gboolean
has_tiles_in_bounds (Mbtiles *self, gboolean rows_from_north)
{
  const TcWorldBox *box = &self->archive.bounds;
  int zoom = self->archive.max_zoom;
  g_autofree char *sql = g_strdup_printf (
      "SELECT 1 FROM tiles WHERE zoom_level = %d AND tile_column BETWEEN %d AND %d "
      "AND tile_row BETWEEN %d AND %d LIMIT 1",
      zoom, box->max.x > 1 ? 0 : tc_tile_index_at (box->min.x, zoom),
      tc_tile_index_at (box->max.x, zoom),
      tc_tile_index_at (rows_from_north ? box->min.y : 1 - box->max.y, zoom),
      tc_tile_index_at (rows_from_north ? box->max.y : 1 - box->min.y, zoom));
  g_autoptr (GBytes) found = query (self, sql);

  return found != NULL;
}

static void
read_bounds (Mbtiles *self)
{
  g_autofree char *text = query_text (self, "SELECT value FROM metadata WHERE name = 'bounds'");
  g_auto (GStrv) words = g_strsplit (text != NULL ? text : "", ",", 4);
  double edges[4] = { 0 };

  for (guint i = 0; g_strv_length (words) == 4 && i < 4; i++)
    edges[i] = g_ascii_strtod (words[i], NULL);

  tc_tile_archive_set_bounds (&self->archive, edges[0], edges[1], edges[2], edges[3]);
}

/* Where the tiles lie decides. "scheme" is often wrong, and counts only if that cannot. */
static void
read_row_order (Mbtiles *self)
{
  g_autofree char *scheme = query_text (self, "SELECT value FROM metadata WHERE name = 'scheme'");
  gboolean from_south = has_tiles_in_bounds (self, FALSE);
  gboolean from_north = has_tiles_in_bounds (self, TRUE);

  self->rows_from_north = from_south != from_north
                              ? from_north
                              : scheme != NULL && g_ascii_strcasecmp (scheme, "xyz") == 0;
  if (!from_south && !from_north)
    tc_tile_archive_set_bounds (&self->archive, 0, 0, 0, 0);
}

static GBytes *
mbtiles_read (TcTileArchive *archive, TcTileId id, GError **error)
{
  Mbtiles *self = (Mbtiles *) archive;
  GBytes *tile = NULL;
  int result;

  g_mutex_lock (&self->lock);
  sqlite3_bind_int (self->select, 1, id.zoom);
  sqlite3_bind_int (self->select, 2, id.x);
  sqlite3_bind_int (self->select, 3, self->rows_from_north ? id.y : (1 << id.zoom) - 1 - id.y);

  self->budget = QUERY_BUDGET;
  result = sqlite3_step (self->select);
  if (result == SQLITE_ROW)
    tile = tc_database_column_bytes (self->select, 0);
  else if (result != SQLITE_DONE)
    fail (self, error);

  sqlite3_reset (self->select);
  g_mutex_unlock (&self->lock);
  return tile;
}

static void
mbtiles_close (TcTileArchive *archive)
{
  Mbtiles *self = (Mbtiles *) archive;

  sqlite3_finalize (self->select);
  sqlite3_close (self->db);
  g_mutex_clear (&self->lock);
}

TcTileArchive *
tc_mbtiles_open (const char *path, GError **error)
{
  Mbtiles *self = g_new0 (Mbtiles, 1);
  g_autoptr (TcTileArchive) archive = &self->archive;
  g_autoptr (GBytes) metadata = NULL;

  *archive = (TcTileArchive){ .read = mbtiles_read, .close = mbtiles_close };
  g_mutex_init (&self->lock);
  if (sqlite3_open_v2 (path, &self->db, SQLITE_OPEN_READONLY, NULL) != SQLITE_OK
      || sqlite3_prepare_v2 (self->db,
                             "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? "
                             "AND tile_row = ?",
                             -1, &self->select, NULL)
             != SQLITE_OK)
    return fail (self, error);

  sqlite3_limit (self->db, SQLITE_LIMIT_LENGTH, (int) TC_MAX_TILE_BYTES);
  sqlite3_progress_handler (self->db, 1000, on_progress, self);

  archive->sample = query (self, "SELECT tile_data FROM tiles WHERE length(tile_data) > 0 LIMIT 1");
  if (self->budget >= 0)
    archive->min_zoom = query_zoom (self, "SELECT zoom_level FROM tiles ORDER BY 1 LIMIT 1");
  if (self->budget >= 0)
    archive->max_zoom = query_zoom (self, "SELECT zoom_level FROM tiles ORDER BY 1 DESC LIMIT 1");
  if (self->budget < 0)
    return fail (self, error);

  archive->max_zoom = MAX (archive->min_zoom, archive->max_zoom);
  archive->attribution = query_text (self, "SELECT value FROM metadata WHERE name = 'attribution'");
  metadata = query (self, "SELECT value FROM metadata WHERE name = 'json'");
  tc_tile_archive_set_metadata (archive, metadata);
  read_bounds (self);
  read_row_order (self);
  return g_steal_pointer (&archive);
}
