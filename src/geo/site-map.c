/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/site-map.h"

#include <glib/gi18n.h>

#include "geo/geojson.h"

/* A bad map is no reason to stay off duty. */
static void
open_tiles (TcKeyFile *file, TcSiteMap *self)
{
  g_autofree char *path = tc_key_file_get_path (file, "map/tiles");
  g_autoptr (GError) error = NULL;

  self->tiles_file = tc_mbtiles_open (path, &error);
  if (self->tiles_file == NULL)
    self->tiles_problem = g_strdup (error->message);
  else if (self->tiles_credit == NULL)
    self->tiles_credit = g_strdup (tc_mbtiles_get_credit (self->tiles_file));
}

static gboolean
read_keys (TcKeyFile *file, TcSiteMap *self, GError **error)
{
  const char *tiles = tc_key_file_get (file, "map/tiles");
  g_auto (GStrv) layers = tc_key_file_get_paths (file, "map/layers");

  gboolean is_url =
      tiles != NULL && (strstr (tiles, "://") != NULL || strstr (tiles, "{z}") != NULL);

  if (is_url
      && !g_regex_match_simple ("^https?://(?=.*\\{z\\})(?=.*\\{x\\})(?=.*\\{y\\})\\S+$", tiles, 0,
                                0))
    return tc_key_file_reject (file, "map/tiles",
                               _ ("Write a URL such as “https://tiles.example/{z}/{x}/{y}.png”."),
                               error);

  for (guint i = 0; layers[i] != NULL; i++)
    {
      GPtrArray *shapes = tc_geojson_load (layers[i], error);

      if (shapes == NULL)
        return FALSE;
      g_ptr_array_extend_and_steal (self->layers, shapes);
    }

  self->tiles_credit = g_strdup (tc_key_file_get (file, "map/credit"));
  if (is_url)
    self->tiles_url = g_strdup (tiles);
  else if (tiles != NULL)
    open_tiles (file, self);
  return TRUE;
}

TcSiteMap *
tc_site_map_load (TcKeyFile *file, GError **error)
{
  g_autoptr (TcSiteMap) self = g_new0 (TcSiteMap, 1);

  self->layers = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_geo_shape_free);
  return read_keys (file, self, error) ? g_steal_pointer (&self) : NULL;
}

void
tc_site_map_free (TcSiteMap *self)
{
  g_free (self->tiles_url);
  g_clear_pointer (&self->tiles_file, tc_mbtiles_unref);
  g_free (self->tiles_problem);
  g_free (self->tiles_credit);
  g_ptr_array_unref (self->layers);
  g_free (self);
}
