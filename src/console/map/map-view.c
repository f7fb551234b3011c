/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/map-view.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/common/refresh-throttle.h"
#include "console/map/base-map.h"
#include "console/map/map-layers.h"
#include "console/map/map-search.h"
#include "console/map/marker-layer.h"
#include "console/map/unit-layer.h"

/* For this long after the dispatcher has touched the map, no alert moves it. */
#define HANDS_OFF (20 * G_TIME_SPAN_SECOND)
#define FIT_PADDING 80
#define WORLD_ZOOM 2
#define TOWN_ZOOM 14
#define STREET_ZOOM 15

struct _TcMapView
{
  AdwBin parent_instance;

  GtkOverlay *overlay;
  ShumateMap *map;
  GtkLabel *credit;
  GtkLabel *problem;
  GtkMenuButton *menu;
  GtkToggleButton *follow;
  GtkWidget *buttons;
  GtkSearchEntry *search_entry;
  GtkListBox *matches;
  GtkWidget *scale;

  TcDesk *desk;
  TcMarkerLayer *markers;
  TcMapLayers *layers;
  TcMapSearch *search;
  gint64 selected_id;
  gint64 touched;
  gboolean has_news;
  guint fit_tick;
};

G_DEFINE_FINAL_TYPE (TcMapView, tc_map_view, ADW_TYPE_BIN)

static guint selected_signal;

static ShumateViewport *
get_viewport (TcMapView *self)
{
  return shumate_map_get_viewport (self->map);
}

/* Puts the edge of the view on a whole pixel, or the tiles would blur and show their seams. */
static double
snap (double centre, double zoom, int length)
{
  double size = tc_world_get_size (zoom);

  return (round (centre * size - length / 2.0) + length / 2.0) / size;
}

static void
go_to (TcMapView *self, TcWorldPoint centre, double zoom)
{
  centre.x = snap (centre.x, zoom, gtk_widget_get_width (GTK_WIDGET (self)));
  centre.y = snap (centre.y, zoom, gtk_widget_get_height (GTK_WIDGET (self)));
  shumate_map_stop_go_to (self->map);
  shumate_viewport_set_zoom_level (get_viewport (self), CLAMP (zoom, WORLD_ZOOM - 1, TC_MAX_ZOOM));
  shumate_location_set_location (SHUMATE_LOCATION (get_viewport (self)),
                                 tc_world_get_latitude (centre.y),
                                 tc_world_get_longitude (centre.x));
}

/* Whole zoom levels only: between them, tiles are blurred. */
static double
get_fitting_zoom (TcMapView *self, const TcExtent *extent)
{
  double width = MAX (gtk_widget_get_width (GTK_WIDGET (self)) - 2 * FIT_PADDING, FIT_PADDING);
  double height = MAX (gtk_widget_get_height (GTK_WIDGET (self)) - 2 * FIT_PADDING, FIT_PADDING);

  return floor (log2 (MIN (width / MAX (extent->width, 1e-12), height / MAX (extent->height, 1e-12))
                      / TC_TILE_SIZE));
}

/* With no caller to show: the desk's own position, or else its map. */
static void
go_home (TcMapView *self)
{
  const TcConfig *config = tc_desk_get_config (self->desk);
  const McpttPosition *home = &config->account.position;
  const TcTileFileInfo *file =
      config->map->tiles_file != NULL ? tc_tile_file_get_info (config->map->tiles_file) : NULL;
  double useful = tc_map_layers_get_useful_zoom (self->layers);
  int first = file != NULL ? file->min_zoom : 0;

  if (home->fix == MCPTT_FIX_KNOWN)
    go_to (self, tc_world_from_degrees (home->latitude, home->longitude), MAX (useful - 1, first));
  else if (file != NULL && file->has_bounds)
    {
      TcExtent extent = { .centre = tc_world_box_get_centre (&file->bounds),
                          .width = file->bounds.max.x - file->bounds.min.x,
                          .height = file->bounds.max.y - file->bounds.min.y };

      extent.centre.x -= floor (extent.centre.x);
      go_to (self, extent.centre, CLAMP (get_fitting_zoom (self, &extent), first, useful));
    }
  else
    go_to (self, tc_world_from_degrees (20, 0), WORLD_ZOOM);
}

static gboolean
shows_all (TcMapView *self, const GArray *points, double zoom)
{
  for (guint i = 0; i < points->len; i++)
    if (!tc_marker_layer_shows (self->markers, g_array_index (points, TcWorldPoint, i)))
      return FALSE;

  return shumate_viewport_get_zoom_level (get_viewport (self)) == zoom;
}

/* Unless it @must_centre, a map that shows everybody well stays where it is. */
static void
fit (TcMapView *self, gboolean must_centre)
{
  GListModel *incidents = tc_board_get_incidents (tc_desk_get_board (self->desk));
  double useful = tc_map_layers_get_useful_zoom (self->layers);
  g_autoptr (GArray) points = g_array_new (FALSE, FALSE, sizeof (TcWorldPoint));

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);

      tc_points_add_incident (points, incident);
    }

  self->touched = 0;
  gtk_toggle_button_set_active (self->follow, FALSE);
  if (points->len > 0)
    {
      TcExtent extent = tc_extent_of (points);
      /* Callers close together are worth telling apart, even on a bare map. */
      double zoom = MIN (get_fitting_zoom (self, &extent),
                         extent.width + extent.height > 0 ? MAX (STREET_ZOOM, useful) : useful);

      if (must_centre || points->len == 1 || !shows_all (self, points, zoom))
        go_to (self, extent.centre, zoom);
    }
  else
    go_home (self);
}

void
tc_map_view_show_all (TcMapView *self)
{
  fit (self, TRUE);
}

static gboolean
on_fit_tick (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  if (gtk_widget_get_width (widget) == 0)
    return G_SOURCE_CONTINUE;

  TC_MAP_VIEW (widget)->fit_tick = 0;
  fit (TC_MAP_VIEW (widget), FALSE);
  return G_SOURCE_REMOVE;
}

static void
queue_show_all (TcMapView *self)
{
  if (self->fit_tick == 0)
    self->fit_tick = gtk_widget_add_tick_callback (GTK_WIDGET (self), on_fit_tick, NULL, NULL);
}

/* Returns whether it is following. */
static gboolean
update_follow (TcMapView *self)
{
  TcIncident *incident = tc_board_find_incident (tc_desk_get_board (self->desk), self->selected_id);
  const McpttPosition *position =
      incident != NULL ? &tc_incident_get_state (incident)->position : NULL;
  gboolean possible = position != NULL && position->fix == MCPTT_FIX_KNOWN;

  gtk_widget_set_sensitive (GTK_WIDGET (self->follow), possible);
  if (!possible)
    gtk_toggle_button_set_active (self->follow, FALSE);
  else if (gtk_toggle_button_get_active (self->follow))
    go_to (self, tc_world_from_degrees (position->latitude, position->longitude),
           shumate_viewport_get_zoom_level (get_viewport (self)));

  return gtk_toggle_button_get_active (self->follow);
}

void
tc_map_view_toggle_follow (TcMapView *self)
{
  gtk_toggle_button_set_active (self->follow, !gtk_toggle_button_get_active (self->follow));
}

static void
on_board_changed (TcMapView *self, const TcChange *change)
{
  gboolean is_first_fix =
      change->kind == TC_CHANGE_UPDATED && tc_incident_get_state (change->incident)->trail == NULL;

  if (tc_change_rings (change) || is_first_fix)
    self->has_news |= tc_incident_get_state (change->incident)->position.fix == MCPTT_FIX_KNOWN;
}

static void
on_refresh (TcMapView *self)
{
  if (!update_follow (self) && self->has_news
      && (self->touched == 0 || g_get_monotonic_time () - self->touched > HANDS_OFF))
    queue_show_all (self);

  self->has_news = FALSE;
}

static void
on_resized (TcMapView *self)
{
  if (self->touched == 0 && !gtk_toggle_button_get_active (self->follow))
    queue_show_all (self);
}

static void
touch (TcMapView *self)
{
  self->touched = g_get_monotonic_time ();
}

static gboolean
on_map_event (TcMapView *self, GdkEvent *event)
{
  GdkEventType type = gdk_event_get_event_type (event);
  gboolean drags = type == GDK_TOUCH_UPDATE
                   || (type == GDK_MOTION_NOTIFY
                       && (gdk_event_get_modifier_state (event) & GDK_BUTTON1_MASK) != 0);

  if (drags || type != GDK_MOTION_NOTIFY)
    touch (self);
  if (drags)
    gtk_toggle_button_set_active (self->follow, FALSE);

  return GDK_EVENT_PROPAGATE;
}

static TcWorldPoint
get_centre (gpointer data)
{
  ShumateLocation *location = SHUMATE_LOCATION (get_viewport (data));

  return tc_world_from_degrees (shumate_location_get_latitude (location),
                                shumate_location_get_longitude (location));
}

static void
show_pin (TcMapView *self, TcWorldPoint point, double zoom)
{
  tc_marker_layer_set_pin (self->markers, &point);
  touch (self);
  gtk_toggle_button_set_active (self->follow, FALSE);
  go_to (self, point, zoom);
}

static void
on_match_chosen (const TcMatch *match, gpointer data)
{
  TcMapView *self = data;

  if (match == NULL)
    tc_marker_layer_set_pin (self->markers, NULL);
  else
    show_pin (self, tc_world_from_degrees (match->latitude, match->longitude),
              match->kind == TC_MATCH_PLACE ? TOWN_ZOOM
                                            : tc_map_layers_get_useful_zoom (self->layers));
}

void
tc_map_view_show_position (TcMapView *self, const McpttPosition *position)
{
  show_pin (self, tc_world_from_degrees (position->latitude, position->longitude),
            tc_map_layers_get_useful_zoom (self->layers));
}

void
tc_map_view_close_menu (TcMapView *self)
{
  gtk_menu_button_popdown (self->menu);
}

static gboolean
on_find (GtkWidget *widget, GVariant *arguments, gpointer data)
{
  return gtk_widget_grab_focus (GTK_WIDGET (TC_MAP_VIEW (widget)->search_entry));
}

void
tc_map_view_pan (TcMapView *self, int east, int south)
{
  double zoom = shumate_viewport_get_zoom_level (get_viewport (self));
  double step = 0.25 / tc_world_get_size (zoom);
  TcWorldPoint centre = get_centre (self);

  centre.x += east * step * gtk_widget_get_width (GTK_WIDGET (self));
  centre.y += south * step * gtk_widget_get_height (GTK_WIDGET (self));

  touch (self);
  gtk_toggle_button_set_active (self->follow, FALSE);
  go_to (self, (TcWorldPoint){ centre.x - floor (centre.x), CLAMP (centre.y, 0, 1) }, zoom);
}

void
tc_map_view_zoom (TcMapView *self, int steps)
{
  touch (self);
  shumate_viewport_set_zoom_level (
      get_viewport (self),
      CLAMP (round (shumate_viewport_get_zoom_level (get_viewport (self))) + steps, WORLD_ZOOM - 1,
             TC_MAX_ZOOM));
}

static void
on_openstreetmap_toggled (TcMapView *self, GtkCheckButton *button)
{
  tc_map_layers_use_openstreetmap (self->layers, gtk_check_button_get_active (button));
}

/* Counts on from the selected one, and round again. */
static guint64
get_turn (TcMapView *self, TcIncident *incident)
{
  return (guint64) (tc_incident_get_state (incident)->id - self->selected_id - 1);
}

/* A cluster opens up. Where its callers are on one spot, each click selects the next. */
static void
on_marker_activated (TcMapView *self, const TcCluster *cluster)
{
  g_autoptr (GArray) points = g_array_new (FALSE, FALSE, sizeof (TcWorldPoint));
  double zoom = shumate_viewport_get_zoom_level (get_viewport (self));
  TcIncident *next = NULL;
  TcExtent extent;

  for (guint i = 0; i < cluster->incidents->len; i++)
    {
      TcIncident *incident = cluster->incidents->pdata[i];

      if (tc_board_find_incident (tc_desk_get_board (self->desk),
                                  tc_incident_get_state (incident)->id)
          == NULL)
        return;

      tc_points_add_incident (points, incident);
      if (next == NULL || get_turn (self, incident) < get_turn (self, next))
        next = incident;
    }

  touch (self);
  extent = tc_extent_of (points);
  if (extent.width + extent.height > 0 && zoom < TC_MAX_ZOOM)
    go_to (self, extent.centre, CLAMP (get_fitting_zoom (self, &extent), zoom + 1, zoom + 3));
  else if (next != NULL)
    {
      self->selected_id = tc_incident_get_state (next)->id;
      tc_marker_layer_select (self->markers, next);
      update_follow (self);
      g_signal_emit (self, selected_signal, 0, next);
    }
}

void
tc_map_view_set_desk (TcMapView *self, TcDesk *desk)
{
  TcSiteMap *site = tc_desk_get_config (desk)->map;
  g_autoptr (ShumateMapSource) reference = tc_base_map_new (site, TC_CONTENT_WORLD, FALSE, 1);
  ShumateLayer *units;

  self->desk = g_object_ref (desk);
  shumate_map_set_map_source (self->map, reference);
  shumate_viewport_set_min_zoom_level (get_viewport (self), WORLD_ZOOM - 1);

  self->markers = tc_marker_layer_new (get_viewport (self), tc_desk_get_board (desk));
  units = SHUMATE_LAYER (tc_unit_layer_new (get_viewport (self), desk));
  shumate_map_add_layer (self->map, units);
  shumate_map_add_layer (self->map, SHUMATE_LAYER (self->markers));
  self->layers =
      tc_map_layers_new (self->map, units, tc_desk_get_config (desk), self->credit, self->problem);

  self->search = tc_map_search_new (
      site, self->search_entry, self->matches,
      &(TcMapSearchOwner){ .get_centre = get_centre, .on_chosen = on_match_chosen, .data = self });

  self->scale = GTK_WIDGET (shumate_scale_new (get_viewport (self)));
  g_object_set (self->scale, "unit", SHUMATE_UNIT_METRIC, "halign", GTK_ALIGN_START, "valign",
                GTK_ALIGN_END, "margin-start", 10, "margin-bottom", 8, "can-target", FALSE, NULL);
  gtk_overlay_add_overlay (self->overlay, self->scale);

  g_signal_connect_object (self->markers, "resized", G_CALLBACK (on_resized), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->markers, "activated", G_CALLBACK (on_marker_activated), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_refresh_throttle_get_for_board (tc_desk_get_board (desk)),
                           "follow-up", G_CALLBACK (on_refresh), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);

  queue_show_all (self);
}

void
tc_map_view_select (TcMapView *self, TcIncident *incident)
{
  const TcIncidentState *state = incident != NULL ? tc_incident_get_state (incident) : NULL;
  TcWorldPoint point;

  self->selected_id = state != NULL ? state->id : 0;
  tc_marker_layer_select (self->markers, incident);

  /* A caller who has only just rung is left to the rule for new alerts, which spares a map in use.
   */
  if (update_follow (self) || state == NULL || state->position.fix != MCPTT_FIX_KNOWN
      || self->has_news || self->fit_tick != 0)
    return;

  point = tc_world_from_degrees (state->position.latitude, state->position.longitude);
  if (!tc_marker_layer_shows (self->markers, point))
    go_to (self, point, shumate_viewport_get_zoom_level (get_viewport (self)));
}

/* Only now have the controls their places, whatever it was that moved them. */
static void
tc_map_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  TcMapView *self = TC_MAP_VIEW (widget);
  gpointer controls[] = { self->buttons, self->search_entry, self->matches,
                          self->problem, self->credit,       self->scale };
  g_autoptr (GArray) boxes = g_array_new (FALSE, FALSE, sizeof (graphene_rect_t));
  graphene_rect_t box;

  for (gsize i = 0; self->markers != NULL && i < G_N_ELEMENTS (controls); i++)
    if (gtk_widget_get_visible (controls[i])
        && gtk_widget_compute_bounds (controls[i], widget, &box))
      g_array_append_val (boxes, box);

  if (self->markers != NULL)
    tc_marker_layer_set_controls (self->markers, boxes);

  GTK_WIDGET_CLASS (tc_map_view_parent_class)->snapshot (widget, snapshot);
}

static void
tc_map_view_dispose (GObject *object)
{
  TcMapView *self = TC_MAP_VIEW (object);

  g_clear_pointer (&self->search, tc_map_search_free);
  g_clear_pointer (&self->layers, tc_map_layers_free);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_map_view_parent_class)->dispose (object);
}

static void
tc_map_view_class_init (TcMapViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_map_view_dispose;
  widget_class->snapshot = tc_map_view_snapshot;

  selected_signal = g_signal_new ("selected", TC_TYPE_MAP_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, TC_TYPE_INCIDENT);

  g_type_ensure (SHUMATE_TYPE_MAP);
  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "map/map-view.ui");
  gtk_widget_class_bind_template_child (widget_class, TcMapView, overlay);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, map);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, credit);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, problem);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, follow);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, menu);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, buttons);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, search_entry);
  gtk_widget_class_bind_template_child (widget_class, TcMapView, matches);
  gtk_widget_class_bind_template_callback (widget_class, on_map_event);
  gtk_widget_class_bind_template_callback (widget_class, on_openstreetmap_toggled);
  gtk_widget_class_bind_template_callback (widget_class, update_follow);
}

static void
tc_map_view_init (TcMapView *self)
{
  GtkEventController *shortcuts = gtk_shortcut_controller_new ();
  g_autoptr (GListModel) controllers = NULL;

  gtk_widget_init_template (GTK_WIDGET (self));

  gtk_shortcut_controller_set_scope (GTK_SHORTCUT_CONTROLLER (shortcuts),
                                     GTK_SHORTCUT_SCOPE_GLOBAL);
  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (shortcuts),
      gtk_shortcut_new (gtk_keyval_trigger_new (GDK_KEY_k, GDK_CONTROL_MASK),
                        gtk_callback_action_new (on_find, NULL, NULL)));
  gtk_widget_add_controller (GTK_WIDGET (self), shortcuts);

  /* North stays up: bearings are given from it, and the markers count on it. */
  controllers = gtk_widget_observe_controllers (GTK_WIDGET (self->map));
  for (guint i = 0; i < g_list_model_get_n_items (controllers); i++)
    {
      g_autoptr (GtkEventController) controller = g_list_model_get_item (controllers, i);

      if (GTK_IS_GESTURE_ROTATE (controller))
        gtk_event_controller_set_propagation_phase (controller, GTK_PHASE_NONE);
    }
}
