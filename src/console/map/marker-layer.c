/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/marker-layer.h"

#include <glib/gi18n.h>

#include "console/common/refresh-throttle.h"
#include "console/common/urgency.h"
#include "console/common/widgets.h"

/* More markers than this hide the map, and slow it. The clusters then grow, by so many levels of
 * zoom at a time. */
#define MAX_MARKERS 20
#define COARSENING 0.25
#define MARGIN 60
#define STEM 9
#define DOT_RADIUS 5
#define AGEING_INTERVAL_S 5
/* Larger circles fill the screen, and cost more than they say. */
#define LARGEST_CIRCLE 2000

struct _TcMarkerLayer
{
  ShumateLayer parent_instance;

  TcBoard *board;
  gint64 selected_id;
  GPtrArray *clusters;
  double clustered_zoom;
  double coarseness;      /* in levels of zoom */
  gboolean board_changed; /* since the last refresh */
  gboolean stale;
  gboolean aged;
  guint tick;
  guint ageing_timer;
  int width;
  int height;

  GPtrArray *shown;   /* the TcClusters in view */
  GPtrArray *markers; /* a button for each of them, and spare ones */
};

G_DEFINE_FINAL_TYPE (TcMarkerLayer, tc_marker_layer, SHUMATE_TYPE_LAYER)

static guint activated_signal;
static guint resized_signal;

static double
get_zoom (TcMarkerLayer *self)
{
  return shumate_viewport_get_zoom_level (shumate_layer_get_viewport (SHUMATE_LAYER (self)));
}

static graphene_point_t
to_widget (TcMarkerLayer *self, TcWorldPoint point)
{
  ShumateLocation *location = SHUMATE_LOCATION (shumate_layer_get_viewport (SHUMATE_LAYER (self)));
  TcWorldPoint centre = tc_world_from_degrees (shumate_location_get_latitude (location),
                                               shumate_location_get_longitude (location));
  double size = tc_world_get_size (get_zoom (self));

  return GRAPHENE_POINT_INIT (
      (float) (remainder (point.x - centre.x, 1) * size
               + gtk_widget_get_width (GTK_WIDGET (self)) / 2.0),
      (float) ((point.y - centre.y) * size + gtk_widget_get_height (GTK_WIDGET (self)) / 2.0));
}

static gboolean
is_within (TcMarkerLayer *self, TcWorldPoint point, float inset)
{
  graphene_point_t at = to_widget (self, point);

  return at.x >= inset && at.y >= inset
         && at.x <= (float) gtk_widget_get_width (GTK_WIDGET (self)) - inset
         && at.y <= (float) gtk_widget_get_height (GTK_WIDGET (self)) - inset;
}

gboolean
tc_marker_layer_shows (TcMarkerLayer *self, TcWorldPoint point)
{
  return is_within (self, point, MARGIN);
}

static gboolean
is_selected (TcMarkerLayer *self, const TcCluster *cluster)
{
  return tc_incident_get_state (cluster->incidents->pdata[0])->id == self->selected_id;
}

static void
on_marker_clicked (GtkButton *marker, TcMarkerLayer *self)
{
  guint index = 0;

  if (g_ptr_array_find (self->markers, marker, &index) && index < self->shown->len)
    g_signal_emit (self, activated_signal, 0, self->shown->pdata[index]);
}

static void
add_marker (TcMarkerLayer *self)
{
  GtkWidget *content = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 5);
  GtkWidget *marker =
      g_object_new (GTK_TYPE_BUTTON, "child", content, "focus-on-click", FALSE, NULL);

  gtk_box_append (GTK_BOX (content), g_object_new (GTK_TYPE_IMAGE, "accessible-role",
                                                   GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
  gtk_box_append (GTK_BOX (content),
                  g_object_new (GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                                "max-width-chars", 16, NULL));
  g_signal_connect (marker, "clicked", G_CALLBACK (on_marker_clicked), self);
  gtk_widget_set_parent (marker, GTK_WIDGET (self));
  g_ptr_array_add (self->markers, marker);
}

/* With the host, or a stranger's "unit7" would pass for ours. */
static char *
get_short_title (TcIncident *incident)
{
  const char *title = tc_incident_get_title (incident);

  return g_strdup (g_str_has_prefix (title, "sip:") ? title + strlen ("sip:") : title);
}

static gboolean
is_stale (const TcCluster *cluster)
{
  for (guint i = 0; i < cluster->incidents->len; i++)
    if (!tc_incident_is_fix_stale (cluster->incidents->pdata[i]))
      return FALSE;

  return TRUE;
}

static void
dress_marker (TcMarkerLayer *self, GtkWidget *marker, const TcCluster *cluster)
{
  GtkWidget *content = gtk_button_get_child (GTK_BUTTON (marker));
  GtkImage *icon = GTK_IMAGE (gtk_widget_get_first_child (content));
  guint count = cluster->incidents->len;
  g_autofree char *title = count == 1
                               ? get_short_title (cluster->incidents->pdata[0])
                               : g_strdup_printf (ngettext ("%u alert", "%u alerts", count), count);
  /* Translators: a marker whose position is minutes old. */
  g_autofree char *text =
      is_stale (cluster) ? g_strdup_printf (_ ("%s (old)"), title) : g_strdup (title);
  g_autofree char *name = g_strdup_printf (
      is_selected (self, cluster) ? _ ("%s on the map, selected") : _ ("%s on the map"), text);

  tc_image_set_icon_name (icon, tc_urgency_get_icon_name (cluster->urgency));
  tc_label_set_text_or_hide (GTK_LABEL (gtk_widget_get_last_child (content)), text);
  tc_accessible_set_label (marker, name);
  tc_widget_set_css_classes (marker, is_selected (self, cluster) ? "selected-marker" : "marker",
                             tc_urgency_get_css_class (cluster->urgency));
}

static guint
count_in_view (TcMarkerLayer *self)
{
  guint count = 0;

  for (guint i = 0; i < self->clusters->len; i++)
    count += (guint) is_within (self, ((TcCluster *) self->clusters->pdata[i])->point, -MARGIN);

  return count;
}

static void
build_clusters (TcMarkerLayer *self)
{
  g_ptr_array_set_size (self->shown, 0);
  g_ptr_array_unref (self->clusters);
  self->clusters = tc_clusters_build (tc_board_get_incidents (self->board),
                                      self->clustered_zoom - self->coarseness,
                                      tc_board_find_incident (self->board, self->selected_id));
}

static void
update_clusters (TcMarkerLayer *self)
{
  double zoom = floor (get_zoom (self) * 2) / 2;
  guint count;

  if (self->stale || zoom != self->clustered_zoom
      || (self->coarseness > 0 && count_in_view (self) < MAX_MARKERS / 3
          && self->shown->len >= MAX_MARKERS / 3))
    {
      if (zoom != self->clustered_zoom || count_in_view (self) < MAX_MARKERS / 2)
        self->coarseness = 0;
      self->clustered_zoom = zoom;
      self->stale = FALSE;
      build_clusters (self);
    }

  /* A level of zoom quarters their number. */
  while ((count = count_in_view (self)) > MAX_MARKERS && self->coarseness < zoom)
    {
      self->coarseness += MAX (log2 ((double) count / MAX_MARKERS) / 2, COARSENING);
      build_clusters (self);
    }
}

/* A cluster that stays in view keeps its marker, which then needs no dressing. */
static void
assign_markers (TcMarkerLayer *self)
{
  g_autoptr (GPtrArray) before = g_ptr_array_copy (self->shown, NULL, NULL);
  guint kept = 0;

  for (guint i = 0; i < before->len; i++)
    if (is_within (self, ((TcCluster *) before->pdata[i])->point, -MARGIN))
      {
        gpointer marker = self->markers->pdata[i];

        self->markers->pdata[i] = self->markers->pdata[kept];
        self->markers->pdata[kept] = marker;
        self->shown->pdata[kept++] = before->pdata[i];
      }

  g_ptr_array_set_size (self->shown, (int) kept);
  for (guint i = 0; i < self->clusters->len; i++)
    if (is_within (self, ((TcCluster *) self->clusters->pdata[i])->point, -MARGIN)
        && !g_ptr_array_find (before, self->clusters->pdata[i], NULL))
      g_ptr_array_add (self->shown, self->clusters->pdata[i]);

  while (self->markers->len < self->shown->len)
    add_marker (self);
  for (guint i = self->aged ? 0 : kept; i < self->markers->len; i++)
    {
      gtk_widget_set_visible (self->markers->pdata[i], i < self->shown->len);
      if (i < self->shown->len)
        dress_marker (self, self->markers->pdata[i], self->shown->pdata[i]);
    }

  self->aged = FALSE;
}

/* Once a frame at most, however many alerts or moves there have been. */
static gboolean
on_tick (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  TcMarkerLayer *self = TC_MARKER_LAYER (widget);

  self->tick = 0;
  update_clusters (self);
  assign_markers (self);

  gtk_widget_queue_allocate (widget);
  gtk_widget_queue_draw (widget);
  return G_SOURCE_REMOVE;
}

static void
queue_update (TcMarkerLayer *self)
{
  if (self->tick == 0)
    self->tick = gtk_widget_add_tick_callback (GTK_WIDGET (self), on_tick, NULL, NULL);
}

static gboolean
on_ageing (gpointer data)
{
  TcMarkerLayer *self = data;

  self->aged = TRUE;
  if (self->shown->len > 0)
    queue_update (self);

  return G_SOURCE_CONTINUE;
}

static void
on_board_changed (TcMarkerLayer *self, const TcChange *change)
{
  self->board_changed |= change->incident != NULL;
}

static void
on_refresh (TcMarkerLayer *self)
{
  if (!self->board_changed)
    return;

  self->board_changed = FALSE;
  self->stale = TRUE;
  queue_update (self);
}

static void
tc_marker_layer_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  TcMarkerLayer *self = TC_MARKER_LAYER (widget);

  for (guint i = 0; i < self->shown->len; i++)
    {
      const TcCluster *cluster = self->shown->pdata[i];
      graphene_point_t at = to_widget (self, cluster->point);
      GtkRequisition size;

      /* The selected one hangs below its point, clear of any others on the same spot. */
      gtk_widget_get_preferred_size (self->markers->pdata[i], NULL, &size);
      gtk_widget_size_allocate (
          self->markers->pdata[i],
          &(GtkAllocation){ (int) at.x - size.width / 2,
                            (int) at.y
                                + (is_selected (self, cluster) ? STEM + 3 : -STEM - size.height),
                            size.width, size.height },
          -1);
    }

  if (width != self->width || height != self->height)
    {
      queue_update (self);
      g_signal_emit (self, resized_signal, 0);
    }
  self->width = width;
  self->height = height;
}

static void
draw_disc (GtkSnapshot *snapshot, graphene_point_t at, float radius, const GdkRGBA *fill,
           const GdkRGBA *edge)
{
  GskRoundedRect disc;

  gsk_rounded_rect_init_from_rect (
      &disc, &GRAPHENE_RECT_INIT (at.x - radius, at.y - radius, 2 * radius, 2 * radius), radius);
  gtk_snapshot_push_rounded_clip (snapshot, &disc);
  gtk_snapshot_append_color (snapshot, fill, &disc.bounds);
  gtk_snapshot_pop (snapshot);
  gtk_snapshot_append_border (snapshot, &disc, (float[]){ 1.5F, 1.5F, 1.5F, 1.5F },
                              (GdkRGBA[]){ *edge, *edge, *edge, *edge });
}

static void
draw_line (GtkSnapshot *snapshot, graphene_point_t from, graphene_point_t to, const GdkRGBA *colour)
{
  gtk_snapshot_save (snapshot);
  gtk_snapshot_translate (snapshot, &from);
  gtk_snapshot_rotate (snapshot, atan2f (to.y - from.y, to.x - from.x) * 180 / (float) G_PI);
  gtk_snapshot_append_color (
      snapshot, colour,
      &GRAPHENE_RECT_INIT (0, -1, MIN (hypotf (to.x - from.x, to.y - from.y), LARGEST_CIRCLE), 2));
  gtk_snapshot_restore (snapshot);
}

static GdkRGBA
get_colour (const TcCluster *cluster, float alpha)
{
  return cluster->urgency == TC_URGENCY_ENDED ? (GdkRGBA){ 0.45F, 0.44F, 0.48F, alpha }
                                              : (GdkRGBA){ 0.88F, 0.11F, 0.14F, alpha };
}

static void
draw_accuracy_and_trail (TcMarkerLayer *self, GtkSnapshot *snapshot, const TcCluster *cluster)
{
  const TcIncidentState *state = tc_incident_get_state (cluster->incidents->pdata[0]);
  double radius = tc_world_from_metres (state->position.accuracy, state->position.latitude)
                  * tc_world_get_size (get_zoom (self));
  GdkRGBA faint = get_colour (cluster, 0.13F);
  GdkRGBA clear = get_colour (cluster, 0.55F);
  TcWorldPoint later = cluster->point;

  if (state->position.has_accuracy && radius > DOT_RADIUS && radius < LARGEST_CIRCLE)
    draw_disc (snapshot, to_widget (self, cluster->point), (float) radius, &faint, &clear);

  /* Back in time, for as long as it stays in view. */
  for (guint i = state->trail != NULL ? state->trail->len : 0;
       i-- > 0 && is_within (self, later, -MARGIN);)
    {
      const McpttPosition *earlier = &g_array_index (state->trail, McpttPosition, i);
      TcWorldPoint point = tc_world_from_degrees (earlier->latitude, earlier->longitude);

      draw_line (snapshot, to_widget (self, later), to_widget (self, point), &clear);
      if (is_within (self, point, 0))
        draw_disc (snapshot, to_widget (self, point), DOT_RADIUS - 2, &clear, &clear);
      later = point;
    }
}

static void
tc_marker_layer_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  TcMarkerLayer *self = TC_MARKER_LAYER (widget);

  for (guint i = 0; i < self->shown->len; i++)
    {
      const TcCluster *cluster = self->shown->pdata[i];
      GdkRGBA solid = get_colour (cluster, 1);

      if (cluster->incidents->len == 1)
        draw_accuracy_and_trail (self, snapshot, cluster);
      draw_disc (snapshot, to_widget (self, cluster->point), DOT_RADIUS + 1, &solid,
                 &(GdkRGBA){ 1, 1, 1, 1 });
    }

  GTK_WIDGET_CLASS (tc_marker_layer_parent_class)->snapshot (widget, snapshot);
}

TcMarkerLayer *
tc_marker_layer_new (ShumateViewport *viewport, TcBoard *board)
{
  TcMarkerLayer *self = g_object_new (TC_TYPE_MARKER_LAYER, "viewport", viewport, NULL);

  self->board = g_object_ref (board);
  g_signal_connect_object (board, "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_refresh_throttle_get_for_board (board), "refresh",
                           G_CALLBACK (on_refresh), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (viewport, "notify", G_CALLBACK (queue_update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (viewport, "notify", G_CALLBACK (gtk_widget_queue_allocate), self,
                           G_CONNECT_SWAPPED);
  return self;
}

void
tc_marker_layer_select (TcMarkerLayer *self, TcIncident *incident)
{
  self->selected_id = tc_incident_get_state (incident)->id;
  self->stale = TRUE;
  queue_update (self);
}

static void
tc_marker_layer_dispose (GObject *object)
{
  TcMarkerLayer *self = TC_MARKER_LAYER (object);

  g_clear_handle_id (&self->ageing_timer, g_source_remove);
  g_clear_pointer (&self->markers, g_ptr_array_unref);
  g_clear_pointer (&self->shown, g_ptr_array_unref);
  g_clear_pointer (&self->clusters, g_ptr_array_unref);
  g_clear_object (&self->board);

  G_OBJECT_CLASS (tc_marker_layer_parent_class)->dispose (object);
}

static void
tc_marker_layer_class_init (TcMarkerLayerClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = tc_marker_layer_dispose;
  GTK_WIDGET_CLASS (klass)->size_allocate = tc_marker_layer_size_allocate;
  GTK_WIDGET_CLASS (klass)->snapshot = tc_marker_layer_snapshot;

  resized_signal = g_signal_new ("resized", TC_TYPE_MARKER_LAYER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  activated_signal = g_signal_new ("activated", TC_TYPE_MARKER_LAYER, G_SIGNAL_RUN_LAST, 0, NULL,
                                   NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void
tc_marker_layer_init (TcMarkerLayer *self)
{
  self->clusters = g_ptr_array_new ();
  self->shown = g_ptr_array_new ();
  self->ageing_timer = g_timeout_add_seconds (AGEING_INTERVAL_S, on_ageing, self);
  self->markers = g_ptr_array_new_with_free_func ((GDestroyNotify) gtk_widget_unparent);
  self->stale = TRUE;
}
