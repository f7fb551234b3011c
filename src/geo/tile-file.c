/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/tile-file.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "geo/json-cursor.h"
#include "geo/map-file.h"
#include "geo/mbtiles.h"
#include "geo/pmtiles.h"
#include "geo/street-schema.h"

#define MAX_ATTRIBUTION_LENGTH 2000

struct _TcTileFile
{
  TcTileFileInfo info;
  TcTileArchive *archive;
};

static gboolean
starts_with (GBytes *bytes, const char *magic)
{
  return g_bytes_get_size (bytes) >= strlen (magic)
         && memcmp (g_bytes_get_data (bytes, NULL), magic, strlen (magic)) == 0;
}

/* By a tile, for the metadata may be missing or wrong. */
static gboolean
read_format (TcTileFile *self, GError **error)
{
  g_autoptr (GBytes) tile = NULL;

  if (self->archive->sample == NULL)
    return tc_error_set (error, TC_ERROR_INPUT, _ ("it has no tiles that can be read"));

  tile = tc_tile_archive_inflate (self->archive->sample, error);
  if (tile == NULL)
    return FALSE;

  /* A vector tile is a list of layers, and that may be empty. */
  self->info.is_vector = g_bytes_get_size (tile) == 0 || starts_with (tile, "\x1a");
  return self->info.is_vector || starts_with (tile, "\x89PNG") || starts_with (tile, "\xff\xd8")
         || tc_error_set (error, TC_ERROR_INPUT, _ ("its tiles are in another format"));
}

/* NULL if the file does not list them. */
static GStrv
list_layers (TcTileFile *self)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  TcJsonCursor layer = { .container =
                             tc_json_text_get_member (self->archive->metadata, "vector_layers") };

  while (tc_json_cursor_next (&layer))
    {
      g_autofree char *id = tc_json_text_dup_scalar (tc_json_text_get_member (layer.value, "id"));

      if (id != NULL)
        g_strv_builder_add (names, id);
    }

  return layer.value != NULL ? g_strv_builder_end (names) : NULL;
}

static char *
strip_html (const char *html)
{
  g_autoptr (GRegex) tags = g_regex_new ("<[^>]*>", 0, 0, NULL);
  g_autofree char *start =
      g_utf8_make_valid (html, (gssize) strnlen (html, MAX_ATTRIBUTION_LENGTH));
  g_autofree char *plain = g_regex_replace_literal (tags, start, -1, 0, "", 0, NULL);
  g_autoptr (GString) text = g_string_new (plain);

  g_string_replace (text, "&copy;", "©", 0);
  g_string_replace (text, "&nbsp;", " ", 0);
  g_string_replace (text, "&amp;", "&", 0);
  return tc_text_printable (text->str);
}

/* All three schemas are made of OpenStreetMap's data, and tilemaker writes no credit. */
static gboolean
read_schema (TcTileFile *self, GError **error)
{
  g_auto (GStrv) layers = list_layers (self);
  gboolean is_known = layers == NULL;

  for (guint i = 0; !is_known && layers[i] != NULL; i++)
    is_known = tc_street_schema_knows_layer (layers[i]);

  if (tc_text_is_empty (self->info.credit))
    tc_text_set (&self->info.credit,
                 layers != NULL && g_strv_contains ((const char *const *) layers, "transportation")
                     ? _ ("© OpenMapTiles © OpenStreetMap contributors")
                     : _ ("© OpenStreetMap contributors"));

  return is_known
         || tc_error_set (error, TC_ERROR_INPUT, _ ("its vector tiles are in another schema"));
}

static gboolean
read_info (TcTileFile *self, GError **error)
{
  const TcTileArchive *archive = self->archive;

  self->info.min_zoom = archive->min_zoom;
  self->info.max_zoom = archive->max_zoom;
  self->info.has_bounds = archive->has_bounds;
  self->info.bounds = archive->bounds;
  self->info.credit = archive->attribution != NULL ? strip_html (archive->attribution) : NULL;
  return read_format (self, error) && (!self->info.is_vector || read_schema (self, error));
}

TcTileFile *
tc_tile_file_open (const char *path, GError **error)
{
  g_autoptr (TcTileFile) self = NULL;
  g_autoptr (GError) cause = NULL;

  g_return_val_if_fail (path != NULL, NULL);

  if (!tc_map_file_expect (path, TC_MAP_FILE_TILES, error))
    return NULL;

  self = g_atomic_rc_box_new0 (TcTileFile);
  self->info.path = g_strdup (path);
  self->archive = tc_map_file_is_pmtiles (path) ? tc_pmtiles_open (path, &cause)
                                                : tc_mbtiles_open (path, &cause);
  if (self->archive != NULL && read_info (self, &cause))
    return g_steal_pointer (&self);

  tc_error_set (error, TC_ERROR_INPUT,
                _ ("The map %s cannot be used: %s. Use a PMTiles or MBTiles file of PNG or JPEG "
                   "tiles, or of Protomaps, OpenMapTiles or Shortbread vector tiles."),
                path, cause->message);
  return NULL;
}

TcTileFile *
tc_tile_file_ref (TcTileFile *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
tile_file_clear (gpointer data)
{
  TcTileFile *self = data;

  g_clear_pointer (&self->archive, tc_tile_archive_free);
  g_free (self->info.credit);
  g_free (self->info.path);
}

void
tc_tile_file_unref (TcTileFile *self)
{
  g_atomic_rc_box_release_full (self, tile_file_clear);
}

const TcTileFileInfo *
tc_tile_file_get_info (TcTileFile *self)
{
  return &self->info;
}

void
tc_tile_file_blame (TcTileFile *self, const GError *cause, GError **error)
{
  tc_error_set (error, TC_ERROR_DAMAGED, _ ("Parts of the map %s cannot be read: %s."),
                self->info.path, cause->message);
}

GBytes *
tc_tile_file_read (TcTileFile *self, TcTileId id, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GBytes) stored = NULL;
  GBytes *tile;

  g_return_val_if_fail (self != NULL, NULL);

  if (id.zoom < self->info.min_zoom || id.zoom > self->info.max_zoom)
    return NULL;

  stored = self->archive->read (self->archive, id, &cause);
  tile = stored != NULL ? tc_tile_archive_inflate (stored, &cause) : NULL;
  if (cause != NULL)
    tc_tile_file_blame (self, cause, error);

  return tile;
}
