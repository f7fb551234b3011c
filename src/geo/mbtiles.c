/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/mbtiles.h"

#include <glib/gi18n.h>

#include "base/database.h"
#include "base/error.h"
#include "base/text.h"

struct _TcMbtiles
{
  char *path;
  char *credit;
  GMutex lock;
  sqlite3 *db;
  sqlite3_stmt *select;
};

static gpointer
fail (TcMbtiles *self, const char *cause, GError **error)
{
  g_set_error (error, TC_ERROR, TC_ERROR_INPUT,
               _ ("The map %s cannot be used: %s. Use an MBTiles file of PNG or JPEG tiles."),
               self->path, cause);
  return NULL;
}

/* The first value that @sql gives, or NULL. */
static GBytes *
query (TcMbtiles *self, const char *sql)
{
  g_autoptr (sqlite3_stmt) statement = tc_database_prepare (self->db, sql, NULL);

  return statement != NULL && sqlite3_step (statement) == SQLITE_ROW
             ? tc_database_column_bytes (statement, 0)
             : NULL;
}

static gboolean
starts_with (GBytes *bytes, const char *magic)
{
  return g_bytes_get_size (bytes) >= strlen (magic)
         && memcmp (g_bytes_get_data (bytes, NULL), magic, strlen (magic)) == 0;
}

/* By a tile, for the metadata may be missing or wrong. */
static const char *
check_format (TcMbtiles *self)
{
  g_autoptr (GBytes) tile = query (self, "SELECT tile_data FROM tiles LIMIT 1");

  if (tile == NULL)
    return _ ("it has no tiles that can be read");
  if (starts_with (tile, "\x89PNG") || starts_with (tile, "\xff\xd8"))
    return NULL;

  /* Gzipped or plain protocol buffers. */
  return starts_with (tile, "\x1f\x8b") || starts_with (tile, "\x1a")
             ? _ ("it has vector tiles")
             : _ ("its tiles are in another format");
}

/* It is HTML, by custom. */
static char *
read_credit (TcMbtiles *self)
{
  g_autoptr (GBytes) value =
      query (self, "SELECT value FROM metadata WHERE name = 'attribution' AND length(value) > 0");
  g_autoptr (GRegex) tags = g_regex_new ("<[^>]*>", 0, 0, NULL);
  g_autoptr (GString) text = NULL;
  g_autofree char *html = NULL;
  g_autofree char *plain = NULL;

  if (value == NULL)
    return NULL;

  html = g_utf8_make_valid (g_bytes_get_data (value, NULL), (gssize) g_bytes_get_size (value));
  plain = g_regex_replace_literal (tags, html, -1, 0, "", 0, NULL);
  text = g_string_new (plain);
  g_string_replace (text, "&copy;", "©", 0);
  g_string_replace (text, "&amp;", "&", 0);
  return tc_text_printable (text->str);
}

TcMbtiles *
tc_mbtiles_open (const char *path, GError **error)
{
  g_autoptr (TcMbtiles) self = g_atomic_rc_box_new0 (TcMbtiles);
  const char *problem;

  self->path = g_strdup (path);
  g_mutex_init (&self->lock);
  if (sqlite3_open_v2 (path, &self->db, SQLITE_OPEN_READONLY, NULL) != SQLITE_OK
      || sqlite3_prepare_v2 (self->db,
                             "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? "
                             "AND tile_row = ?",
                             -1, &self->select, NULL)
             != SQLITE_OK)
    return fail (self, sqlite3_errmsg (self->db), error);

  problem = check_format (self);
  if (problem != NULL)
    return fail (self, problem, error);

  self->credit = read_credit (self);
  return g_steal_pointer (&self);
}

TcMbtiles *
tc_mbtiles_ref (TcMbtiles *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
mbtiles_clear (gpointer data)
{
  TcMbtiles *self = data;

  sqlite3_finalize (self->select);
  sqlite3_close (self->db);
  g_mutex_clear (&self->lock);
  g_free (self->credit);
  g_free (self->path);
}

void
tc_mbtiles_unref (TcMbtiles *self)
{
  g_atomic_rc_box_release_full (self, mbtiles_clear);
}

const char *
tc_mbtiles_get_credit (TcMbtiles *self)
{
  return self->credit;
}

GBytes *
tc_mbtiles_read (TcMbtiles *self, int x, int y, int zoom, GError **error)
{
  GBytes *tile = NULL;
  int result;

  g_mutex_lock (&self->lock);
  sqlite3_bind_int (self->select, 1, zoom);
  sqlite3_bind_int (self->select, 2, x);
  sqlite3_bind_int (self->select, 3, (1 << zoom) - 1 - y);

  result = sqlite3_step (self->select);
  if (result == SQLITE_ROW)
    tile = tc_database_column_bytes (self->select, 0);
  else if (result != SQLITE_DONE)
    fail (self, sqlite3_errmsg (self->db), error);

  sqlite3_reset (self->select);
  g_mutex_unlock (&self->lock);
  return tile;
}
