/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/site-map.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "geo/layer.h"
#include "geo/tile-url.h"

/* Vector tiles that stop before this have no side streets. */
#define STREET_ZOOM 13

G_GNUC_PRINTF (3, 4)

static void
report (TcSiteMap *self, TcMapOutcome outcome, const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_array_append_vals (self->findings, &(TcMapFinding){ outcome, tc_text_printable (text) }, 1);
}

static void
open_tiles (TcSiteMap *self, const char *path)
{
  g_autoptr (GError) error = NULL;
  const TcTileFileInfo *info;

  self->tiles_file = tc_tile_file_open (path, &error);
  if (self->tiles_file == NULL)
    {
      report (self, TC_MAP_UNUSABLE, "%s", error->message);
      return;
    }

  info = tc_tile_file_get_info (self->tiles_file);
  if (self->tiles_credit == NULL)
    self->tiles_credit = g_strdup (info->credit);
  if (info->is_vector)
    self->streets = tc_street_map_new (self->tiles_file);

  report (self, TC_MAP_READ,
          info->is_vector ? _ ("Map: %s, vector tiles of zoom %d to %d")
                          : _ ("Map: %s, raster tiles of zoom %d to %d"),
          path, info->min_zoom, info->max_zoom);
  if (info->min_zoom > TC_MAX_ZOOM)
    report (self, TC_MAP_UNUSABLE, _ ("The map %s begins at zoom %d, and Tocsin ends at %d."), path,
            info->min_zoom, TC_MAX_ZOOM);
  else if (info->is_vector && info->max_zoom < STREET_ZOOM)
    report (self, TC_MAP_HINT,
            _ ("The map %s ends at zoom %d, so it lacks streets. Make it down to zoom 14."), path,
            info->max_zoom);
}

static void
read_tiles (TcSiteMap *self, TcKeyFile *file)
{
  const char *tiles = tc_key_file_get (file, "map/tiles");
  g_autofree char *path = tc_key_file_get_path (file, "map/tiles");
  g_autoptr (GError) error = NULL;

  self->tiles_credit = g_strdup (tc_key_file_get (file, "map/credit"));
  if (tiles == NULL)
    return;

  if (strstr (tiles, "://") == NULL && strstr (tiles, "{z}") == NULL)
    open_tiles (self, path);
  else if (tc_tile_url_check (tiles, &error))
    self->tiles_url = g_strdup (tiles);
  else
    report (self, TC_MAP_UNUSABLE, "%s", error->message);
}

static void
read_layer (TcSiteMap *self, const char *path, const char *const *name_properties)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcLayer) layer = tc_layer_load (path, name_properties, &error);

  if (layer == NULL)
    {
      report (self, TC_MAP_UNUSABLE, "%s", error->message);
      return;
    }

  if (layer->named_by != NULL)
    report (self, TC_MAP_READ, _ ("Layer: %s, named by “%s”"), path, layer->named_by);
  else if (layer->properties != NULL)
    report (self, TC_MAP_HINT,
            _ ("The layer %s has no names. Set [map] name-property to one of: %s"), path,
            layer->properties);
  else if (layer->shapes->len == 0)
    report (self, TC_MAP_HINT, _ ("The layer %s is empty."), path);
  else
    report (self, TC_MAP_READ, _ ("Layer: %s"), path);

  if (layer->warning != NULL)
    report (self, TC_MAP_PARTIAL, "%s", layer->warning);

  g_ptr_array_extend_and_steal (self->layers, g_steal_pointer (&layer->shapes));
}

static void
read_layers (TcSiteMap *self, TcKeyFile *file)
{
  g_auto (GStrv) paths = tc_key_file_get_paths (file, "map/layers");
  const char *setting = tc_key_file_get (file, "map/name-property");
  g_auto (GStrv) properties = g_strsplit_set (setting != NULL ? setting : "", ";,", -1);

  for (guint i = 0; properties[i] != NULL; i++)
    g_strstrip (properties[i]);

  for (guint i = 0; paths[i] != NULL; i++)
    read_layer (self, paths[i], (const char *const *) properties);
}

static void
finding_clear (gpointer finding)
{
  g_free (((TcMapFinding *) finding)->text);
}

TcSiteMap *
tc_site_map_load (TcKeyFile *file)
{
  TcSiteMap *self;

  g_return_val_if_fail (file != NULL, NULL);

  self = g_atomic_rc_box_new0 (TcSiteMap);
  self->layers = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_geo_shape_free);
  self->findings = g_array_new (FALSE, FALSE, sizeof (TcMapFinding));
  g_array_set_clear_func (self->findings, finding_clear);

  read_tiles (self, file);
  read_layers (self, file);
  self->gazetteer = tc_gazetteer_new (
      self->streets, self->streets != NULL ? tc_tile_file_get_info (self->tiles_file) : NULL,
      self->layers);
  return self;
}

TcSiteMap *
tc_site_map_ref (TcSiteMap *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
site_map_clear (gpointer data)
{
  TcSiteMap *self = data;

  tc_gazetteer_free (self->gazetteer);
  g_free (self->tiles_url);
  g_clear_pointer (&self->streets, tc_street_map_free);
  g_clear_pointer (&self->tiles_file, tc_tile_file_unref);
  g_free (self->tiles_credit);
  g_ptr_array_unref (self->layers);
  g_array_unref (self->findings);
}

void
tc_site_map_unref (TcSiteMap *self)
{
  g_atomic_rc_box_release_full (self, site_map_clear);
}

GStrv
tc_site_map_list_problems (const TcSiteMap *self)
{
  g_autoptr (GStrvBuilder) problems = g_strv_builder_new ();

  for (guint i = 0; i < self->findings->len; i++)
    if (g_array_index (self->findings, TcMapFinding, i).outcome >= TC_MAP_PARTIAL)
      g_strv_builder_add (problems, g_array_index (self->findings, TcMapFinding, i).text);

  return g_strv_builder_end (problems);
}

gboolean
tc_site_map_has_streets_at (const TcSiteMap *self, TcWorldPoint point)
{
  return self->streets != NULL
         && tc_world_box_contains (&tc_tile_file_get_info (self->tiles_file)->bounds, point);
}
