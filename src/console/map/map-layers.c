/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/map-layers.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#include "base/text.h"
#include "console/common/widgets.h"
#include "console/map/base-map.h"
#include "console/map/tile-source.h"

#define OPENSTREETMAP_URL "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
#define SETTLE_MS 150
#define REGION_ZOOM 9
#define RASTER_ZOOM 15
#define VECTOR_ZOOM 16
/* More of them would hide the map. A check lists them all. */
#define MAX_PROBLEMS 3

struct _TcMapLayers
{
  ShumateMap *map;
  ShumateLayer *markers;
  TcSiteMap *site;
  GtkLabel *credit;
  GtkLabel *problem;

  GPtrArray *layers;
  GPtrArray *sources;
  char *tile_problem; /* the latest, or NULL */
  gboolean openstreetmap;
  guint settle_timer;
  guint reminders;
};

/* libshumate 1.6 loads no tiles while the view moves fast, and can miss the end of a jump: the map
 * would stay blank around a new alert. Any notification makes it look again. It sees the jump in an
 * idle handler, so only a second call at a lower priority is sure to come frames after that. */
static gboolean
on_settling (gpointer data)
{
  TcMapLayers *self = data;

  g_object_notify (G_OBJECT (shumate_map_get_viewport (self->map)), "rotation");
  if (--self->reminders == 0)
    self->settle_timer = 0;
  return self->reminders > 0;
}

static void
await_settling (TcMapLayers *self)
{
  g_clear_handle_id (&self->settle_timer, g_source_remove);
  self->reminders = 2;
  self->settle_timer = g_timeout_add_full (G_PRIORITY_LOW, SETTLE_MS, on_settling, self, NULL);
}

/* Of the file's tiles, or 0 if none are shown. */
static int
get_first_zoom (TcMapLayers *self)
{
  return self->site->tiles_file != NULL && !self->openstreetmap
             ? tc_tile_file_get_info (self->site->tiles_file)->min_zoom
             : 0;
}

static gboolean
is_too_far_out (TcMapLayers *self)
{
  double zoom = shumate_viewport_get_zoom_level (shumate_map_get_viewport (self->map));

  return self->site->streets != NULL && !self->openstreetmap
             ? tc_street_map_choose_zoom (self->site->streets, floor (zoom)) < 0
             : zoom < get_first_zoom (self);
}

static void
show_problems (TcMapLayers *self)
{
  g_auto (GStrv) problems = tc_site_map_list_problems (self->site);
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; problems[i] != NULL && i <= MAX_PROBLEMS; i++)
    tc_text_append_item (text, "\n", i < MAX_PROBLEMS ? problems[i] : "…");
  tc_text_append_item (text, "\n", self->tile_problem);
  if (is_too_far_out (self))
    tc_text_append_item (text, "\n", _ ("Zoom in to see the map. It has no tiles at this scale."));

  tc_label_set_text_or_hide (self->problem, tc_text_or_null (text->str));
}

static void
on_tile_problem (TcMapLayers *self, const char *problem)
{
  tc_text_set (&self->tile_problem, problem);
  show_problems (self);
}

/* Takes @source. */
static void
add (TcMapLayers *self, ShumateMapSource *source)
{
  ShumateLayer *layer =
      SHUMATE_LAYER (shumate_map_layer_new (source, shumate_map_get_viewport (self->map)));

  shumate_map_insert_layer_behind (self->map, layer, self->markers);
  g_signal_connect_swapped (source, "problem", G_CALLBACK (on_tile_problem), self);
  g_ptr_array_add (self->layers, layer);
  g_ptr_array_add (self->sources, source);
}

/* Tiles that are under way keep their source alive. */
static void
drop_sources (TcMapLayers *self)
{
  for (guint i = 0; i < self->sources->len; i++)
    g_signal_handlers_disconnect_by_data (self->sources->pdata[i], self);

  g_ptr_array_set_size (self->sources, 0);
  g_clear_pointer (&self->tile_problem, g_free);
}

/* NULL if there are no raster tiles. */
static ShumateMapSource *
create_raster_source (TcMapLayers *self)
{
  const TcSiteMap *site = self->site;

  if (self->openstreetmap || site->tiles_url != NULL)
    return tc_tile_source_new_for_url (self->openstreetmap ? OPENSTREETMAP_URL : site->tiles_url);

  return site->tiles_file != NULL && site->streets == NULL
             ? tc_tile_source_new_for_file (site->tiles_file)
             : NULL;
}

/* The outline lies under the tiles, so a missing tile never leaves the map blank. */
static void
lay (TcMapLayers *self)
{
  gboolean dark = adw_style_manager_get_dark (adw_style_manager_get_default ());
  int scale = gtk_widget_get_scale_factor (GTK_WIDGET (self->map));
  ShumateMapSource *raster = create_raster_source (self);
  g_autoptr (GString) credit = g_string_new (
      self->openstreetmap ? _ ("© OpenStreetMap contributors") : self->site->tiles_credit);

  drop_sources (self);
  while (self->layers->len > 0)
    shumate_map_remove_layer (self->map, g_ptr_array_steal_index (self->layers, 0));

  add (self, tc_base_map_new (self->site, raster == NULL ? TC_CONTENT_ALL : TC_CONTENT_WORLD, dark,
                              scale));
  if (raster != NULL)
    add (self, raster);
  if (raster != NULL && self->site->layers->len > 0)
    add (self, tc_base_map_new (self->site, TC_CONTENT_SITE, FALSE, scale));

  tc_text_append_item (credit, " · ", _ ("Made with Natural Earth"));
  tc_label_set_text_or_hide (self->credit, credit->str);
  show_problems (self);
  await_settling (self);
}

TcMapLayers *
tc_map_layers_new (ShumateMap *map, ShumateLayer *markers, const TcConfig *config, GtkLabel *credit,
                   GtkLabel *problem)
{
  TcMapLayers *self = g_new (TcMapLayers, 1);

  *self = (TcMapLayers){ .map = map,
                         .markers = markers,
                         .site = tc_site_map_ref (config->map),
                         .credit = credit,
                         .problem = problem,
                         .layers = g_ptr_array_new (),
                         .sources = g_ptr_array_new_with_free_func (g_object_unref) };
  g_signal_connect_swapped (adw_style_manager_get_default (), "notify::dark", G_CALLBACK (lay),
                            self);
  g_signal_connect_swapped (map, "notify::scale-factor", G_CALLBACK (lay), self);
  g_object_connect (shumate_map_get_viewport (map), "swapped-signal::notify::latitude",
                    await_settling, self, "swapped-signal::notify::longitude", await_settling, self,
                    "swapped-signal::notify::zoom-level", await_settling, self,
                    "swapped-signal::notify::zoom-level", show_problems, self, NULL);
  lay (self);
  return self;
}

void
tc_map_layers_free (TcMapLayers *self)
{
  g_signal_handlers_disconnect_by_data (adw_style_manager_get_default (), self);
  g_signal_handlers_disconnect_by_data (self->map, self);
  g_signal_handlers_disconnect_by_data (shumate_map_get_viewport (self->map), self);
  g_clear_handle_id (&self->settle_timer, g_source_remove);
  drop_sources (self);
  tc_site_map_unref (self->site);
  g_ptr_array_unref (self->sources);
  g_ptr_array_unref (self->layers);
  g_free (self);
}

void
tc_map_layers_use_openstreetmap (TcMapLayers *self, gboolean use)
{
  self->openstreetmap = use;
  lay (self);
}

double
tc_map_layers_get_useful_zoom (TcMapLayers *self)
{
  const TcSiteMap *site = self->site;

  if (!self->openstreetmap && site->tiles_url == NULL && site->tiles_file == NULL
      && site->layers->len == 0)
    return REGION_ZOOM;

  return MAX (site->streets != NULL ? VECTOR_ZOOM : RASTER_ZOOM, get_first_zoom (self));
}
