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

struct _TcMapLayers
{
  ShumateMap *map;
  ShumateLayer *markers;
  const TcConfig *config;
  GtkLabel *credit;
  GtkLabel *problem;

  GPtrArray *layers;
  ShumateMapSource *tiles; /* may be NULL */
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

/* Takes @source. */
static void
add (TcMapLayers *self, ShumateMapSource *source)
{
  ShumateLayer *layer =
      SHUMATE_LAYER (shumate_map_layer_new (source, shumate_map_get_viewport (self->map)));

  shumate_map_insert_layer_behind (self->map, layer, self->markers);
  g_ptr_array_add (self->layers, layer);
  g_object_unref (source);
}

/* Downloads that are under way keep the source alive. */
static void
drop_tiles (TcMapLayers *self)
{
  if (self->tiles != NULL)
    g_signal_handlers_disconnect_by_data (self->tiles, self->problem);
  g_clear_object (&self->tiles);
}

static void
choose_tiles (TcMapLayers *self)
{
  const TcConfig *config = self->config;
  g_autoptr (GString) credit = g_string_new (
      self->openstreetmap ? _ ("© OpenStreetMap contributors") : config->map->tiles_credit);

  drop_tiles (self);
  if (self->openstreetmap || config->map->tiles_url != NULL)
    self->tiles = tc_tile_source_new_for_url (self->openstreetmap ? OPENSTREETMAP_URL
                                                                  : config->map->tiles_url);
  else if (config->map->tiles_file != NULL)
    self->tiles = tc_tile_source_new_for_file (config->map->tiles_file);

  if (self->tiles != NULL)
    g_signal_connect_swapped (self->tiles, "problem", G_CALLBACK (tc_label_set_text_or_hide),
                              self->problem);

  tc_text_append_item (credit, " · ", _ ("Made with Natural Earth"));
  tc_label_set_text_or_hide (self->credit, credit->str);
  tc_label_set_text_or_hide (self->problem,
                             self->openstreetmap ? NULL : config->map->tiles_problem);
}

/* The outline lies under the tiles, so a missing tile never leaves the map blank. */
static void
lay (TcMapLayers *self)
{
  GPtrArray *shapes = self->config->map->layers;
  gboolean dark = adw_style_manager_get_dark (adw_style_manager_get_default ());
  int scale = gtk_widget_get_scale_factor (GTK_WIDGET (self->map));

  while (self->layers->len > 0)
    shumate_map_remove_layer (self->map, g_ptr_array_steal_index (self->layers, 0));

  choose_tiles (self);
  add (self, tc_base_map_new (TRUE, self->tiles == NULL ? shapes : NULL, dark, scale));
  if (self->tiles != NULL)
    add (self, g_object_ref (self->tiles));
  if (self->tiles != NULL && shapes->len > 0)
    add (self, tc_base_map_new (FALSE, shapes, FALSE, scale));
  await_settling (self);
}

TcMapLayers *
tc_map_layers_new (ShumateMap *map, ShumateLayer *markers, const TcConfig *config, GtkLabel *credit,
                   GtkLabel *problem)
{
  TcMapLayers *self = g_new (TcMapLayers, 1);

  *self = (TcMapLayers){ map, markers, config, credit, problem, g_ptr_array_new () };
  g_signal_connect_swapped (adw_style_manager_get_default (), "notify::dark", G_CALLBACK (lay),
                            self);
  g_signal_connect_swapped (map, "notify::scale-factor", G_CALLBACK (lay), self);
  g_object_connect (shumate_map_get_viewport (map), "swapped-signal::notify::latitude",
                    await_settling, self, "swapped-signal::notify::longitude", await_settling, self,
                    "swapped-signal::notify::zoom-level", await_settling, self, NULL);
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
  drop_tiles (self);
  g_ptr_array_unref (self->layers);
  g_free (self);
}

void
tc_map_layers_use_openstreetmap (TcMapLayers *self, gboolean use)
{
  self->openstreetmap = use;
  lay (self);
}

gboolean
tc_map_layers_show_streets (TcMapLayers *self)
{
  return self->tiles != NULL || self->config->map->layers->len > 0;
}
