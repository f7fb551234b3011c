/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/marker-layer.h"

#include "console/common/refresh-throttle.h"
#include "console/common/urgency.h"
#include "console/map/marker-drawing.h"
#include "console/map/marker-placement.h"
#include "console/map/marker.h"
#include "console/map/viewport.h"

/* More markers than this hide the map, and slow it. The clusters then grow, by so many levels of
 * zoom at a time. */
#define MAX_MARKERS 20
#define MIN_MARKERS 4
#define COARSENING 0.25
#define MARGIN 60
/* Each ringing caller has a marker of its own if the map has so many square pixels for each. */
#define ROOM_PER_MARKER 15000
#define MAX_RINGING_MARKERS 40
#define DOT_RADIUS 5
#define AGEING_INTERVAL_S 5

struct _TcMarkerLayer
{
  ShumateLayer parent_instance;

  TcBoard *board;
  gint64 selected_id;
  GPtrArray *clusters;
  double clustered_zoom;
  double coarseness;      /* in levels of zoom */
  gboolean board_changed; /* since the last refresh */
  guint n_apart;          /* the ringing callers that have been taken out of their clusters */
  guint too_many_apart;   /* so many have not fitted at this size and zoom; or 0 */
  guint most_markers;     /* fewer than MAX_MARKERS once their labels have not fitted, likewise */
  gboolean stale;
  gboolean aged;
  guint tick;
  guint ageing_timer;
  int width;
  int height;

  GPtrArray *shown;   /* the TcClusters in view */
  GPtrArray *markers; /* a button for each of them, and spare ones */
  GArray *controls;   /* graphene_rect_ts that the markers keep clear of */
  gboolean has_pin;
  TcWorldPoint pin;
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
  TcView view = tc_view_of_layer (SHUMATE_LAYER (self));

  return tc_view_to_widget (&view, point);
}

static gboolean
is_within (TcMarkerLayer *self, TcWorldPoint point, float inset)
{
  TcView view = tc_view_of_layer (SHUMATE_LAYER (self));

  return tc_view_shows (&view, point, inset);
}

gboolean
tc_marker_layer_shows (TcMarkerLayer *self, TcWorldPoint point)
{
  graphene_rect_t spot = { .origin = to_widget (self, point), .size = { 1, 1 } };

  return is_within (self, point, MARGIN) && !tc_rect_meets_any (&spot, self->controls);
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
  GtkWidget *marker = tc_marker_new ();

  g_signal_connect (marker, "clicked", G_CALLBACK (on_marker_clicked), self);
  gtk_widget_set_parent (marker, GTK_WIDGET (self));
  g_ptr_array_add (self->markers, marker);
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
forget_crowding (TcMarkerLayer *self)
{
  self->too_many_apart = 0;
  self->most_markers = MAX_MARKERS;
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
      if (zoom != self->clustered_zoom)
        forget_crowding (self);
      self->clustered_zoom = zoom;
      self->stale = FALSE;
      build_clusters (self);
    }

  /* A level of zoom quarters their number. */
  while ((count = count_in_view (self)) > self->most_markers && self->coarseness < zoom)
    {
      self->coarseness += MAX (log2 ((double) count / self->most_markers) / 2, COARSENING);
      build_clusters (self);
    }
}

/* The TcClusters in view, with the ringing callers apart if there is room for them all. */
static GPtrArray *
list_wanted (TcMarkerLayer *self)
{
  g_autoptr (GPtrArray) near = g_ptr_array_new ();
  GPtrArray *wanted = g_ptr_array_new ();
  guint room = (guint) MIN (self->width * self->height / ROOM_PER_MARKER, MAX_RINGING_MARKERS);
  guint n_ringing = 0;

  /* A cluster's callers can be in view while it is not. */
  for (guint i = 0; i < self->clusters->len; i++)
    {
      TcCluster *cluster = self->clusters->pdata[i];

      if (is_within (self, cluster->point, -3 * MARGIN))
        {
          g_ptr_array_add (near, cluster);
          n_ringing += cluster->n_ringing;
        }
    }

  if (self->too_many_apart > 0)
    room = MIN (room, self->too_many_apart - 1);
  self->n_apart = n_ringing <= room ? n_ringing : 0;

  for (guint i = 0; i < near->len; i++)
    {
      TcCluster *cluster = near->pdata[i];

      if (self->n_apart > 0 && cluster->n_ringing > 0)
        g_ptr_array_extend (wanted, (GPtrArray *) tc_cluster_get_parts (cluster), NULL, NULL);
      else
        g_ptr_array_add (wanted, cluster);
    }

  for (guint i = wanted->len; i-- > 0;)
    if (!is_within (self, ((TcCluster *) wanted->pdata[i])->point, -MARGIN))
      g_ptr_array_remove_index (wanted, i);

  return wanted;
}

/* A cluster that stays in view keeps its marker, which then needs no dressing. */
static void
assign_markers (TcMarkerLayer *self)
{
  g_autoptr (GPtrArray) before = g_ptr_array_copy (self->shown, NULL, NULL);
  g_autoptr (GPtrArray) wanted = list_wanted (self);
  guint kept = 0;

  for (guint i = 0; i < before->len; i++)
    if (g_ptr_array_find (wanted, before->pdata[i], NULL))
      {
        gpointer marker = self->markers->pdata[i];

        self->markers->pdata[i] = self->markers->pdata[kept];
        self->markers->pdata[kept] = marker;
        self->shown->pdata[kept++] = before->pdata[i];
      }

  g_ptr_array_set_size (self->shown, (int) kept);
  for (guint i = 0; i < wanted->len; i++)
    if (!g_ptr_array_find (before, wanted->pdata[i], NULL))
      g_ptr_array_add (self->shown, wanted->pdata[i]);

  while (self->markers->len < self->shown->len)
    add_marker (self);
  for (guint i = self->aged ? 0 : kept; i < self->markers->len; i++)
    {
      gtk_widget_set_visible (self->markers->pdata[i], i < self->shown->len);
      if (i < self->shown->len)
        tc_marker_show (self->markers->pdata[i], self->shown->pdata[i],
                        is_selected (self, self->shown->pdata[i]));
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
  self->board_changed |= change->incident != NULL || change->others != NULL;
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

/* The selected caller has first choice of a place, and then those who ring. */
static int
get_turn (TcMarkerLayer *self, const TcCluster *cluster)
{
  if (is_selected (self, cluster))
    return 0;

  return cluster->n_ringing > 0 ? 1 : 2;
}

static void
place_marker (TcMarkerLayer *self, TcMarkerPlacement *placement, guint index)
{
  const TcCluster *cluster = self->shown->pdata[index];
  GtkRequisition size;
  graphene_rect_t spot;

  gtk_widget_get_preferred_size (self->markers->pdata[index], NULL, &size);
  spot = tc_marker_placement_place (placement, to_widget (self, cluster->point),
                                    GRAPHENE_SIZE_INIT ((float) size.width, (float) size.height),
                                    is_selected (self, cluster));
  gtk_widget_size_allocate (
      self->markers->pdata[index],
      &(GtkAllocation){ (int) spot.origin.x, (int) spot.origin.y, size.width, size.height }, -1);
}

static void
tc_marker_layer_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  TcMarkerLayer *self = TC_MARKER_LAYER (widget);
  g_autoptr (GArray) taken = g_array_new (FALSE, FALSE, sizeof (graphene_rect_t));
  TcMarkerPlacement placement = { .view = GRAPHENE_RECT_INIT (0, 0, (float) width, (float) height),
                                  .controls = self->controls,
                                  .labels = taken };

  /* Nor should a label hide where another caller is. */
  for (guint i = 0; i < self->shown->len; i++)
    g_array_append_vals (
        taken,
        &(graphene_rect_t){ to_widget (self, ((TcCluster *) self->shown->pdata[i])->point),
                            { 1, 1 } },
        1);

  for (int turn = 0; turn < 3; turn++)
    for (guint i = 0; i < self->shown->len; i++)
      if (get_turn (self, self->shown->pdata[i]) == turn)
        place_marker (self, &placement, i);

  if (width != self->width || height != self->height)
    {
      forget_crowding (self);
      self->stale = TRUE;
      queue_update (self);
      g_signal_emit (self, resized_signal, 0);
    }
  else if (placement.is_full && self->n_apart > 0)
    {
      self->too_many_apart = self->n_apart;
      queue_update (self);
    }
  else if (placement.is_full && MIN (self->shown->len, self->most_markers) > MIN_MARKERS)
    {
      self->most_markers = MIN (self->shown->len, self->most_markers) - 1;
      queue_update (self);
    }
  self->width = width;
  self->height = height;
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

  if (state->position.has_accuracy && radius > DOT_RADIUS && radius < TC_LARGEST_CIRCLE)
    tc_snapshot_append_disc (snapshot, to_widget (self, cluster->point), (float) radius, &faint,
                             &clear);

  /* Back in time, for as long as it stays in view. */
  for (guint i = state->trail != NULL ? state->trail->len : 0;
       i-- > 0 && is_within (self, later, -MARGIN);)
    {
      const McpttPosition *earlier = &g_array_index (state->trail, McpttPosition, i);
      TcWorldPoint point = tc_world_from_degrees (earlier->latitude, earlier->longitude);

      tc_snapshot_append_line (snapshot, to_widget (self, later), to_widget (self, point), &clear);
      if (is_within (self, point, 0))
        tc_snapshot_append_disc (snapshot, to_widget (self, point), DOT_RADIUS - 2, &clear, &clear);
      later = point;
    }
}

/* From the point to its label, which may have had to move away. */
static void
draw_stem (TcMarkerLayer *self, GtkSnapshot *snapshot, guint index, const GdkRGBA *colour)
{
  graphene_point_t at = to_widget (self, ((TcCluster *) self->shown->pdata[index])->point);
  graphene_rect_t label;

  if (!gtk_widget_compute_bounds (self->markers->pdata[index], GTK_WIDGET (self), &label))
    return;

  graphene_rect_inset (&label, label.size.height / 2, 2);
  tc_snapshot_append_line (
      snapshot, at,
      GRAPHENE_POINT_INIT (CLAMP (at.x, label.origin.x, label.origin.x + label.size.width),
                           CLAMP (at.y, label.origin.y, label.origin.y + label.size.height)),
      colour);
}

static void
tc_marker_layer_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  TcMarkerLayer *self = TC_MARKER_LAYER (widget);
  const GdkRGBA white = { 1, 1, 1, 1 };
  const GdkRGBA blue = { 0.11F, 0.44F, 0.85F, 1 };

  if (self->has_pin && is_within (self, self->pin, -MARGIN))
    {
      tc_snapshot_append_disc (snapshot, to_widget (self, self->pin), 4 * DOT_RADIUS,
                               &(GdkRGBA){ blue.red, blue.green, blue.blue, 0.2F }, &blue);
      tc_snapshot_append_disc (snapshot, to_widget (self, self->pin), DOT_RADIUS, &blue, &white);
    }

  for (guint i = 0; i < self->shown->len; i++)
    {
      const TcCluster *cluster = self->shown->pdata[i];
      GdkRGBA solid = get_colour (cluster, 1);

      draw_stem (self, snapshot, i, &solid);
      if (cluster->incidents->len == 1)
        draw_accuracy_and_trail (self, snapshot, cluster);
      tc_snapshot_append_disc (snapshot, to_widget (self, cluster->point), DOT_RADIUS + 1, &solid,
                               &white);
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
  g_signal_connect_object (tc_refresh_throttle_get_for_board (board), "follow-up",
                           G_CALLBACK (on_refresh), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (viewport, "notify", G_CALLBACK (queue_update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (viewport, "notify", G_CALLBACK (gtk_widget_queue_allocate), self,
                           G_CONNECT_SWAPPED);
  return self;
}

void
tc_marker_layer_select (TcMarkerLayer *self, TcIncident *incident)
{
  self->selected_id = incident != NULL ? tc_incident_get_state (incident)->id : 0;
  self->stale = TRUE;
  queue_update (self);
}

void
tc_marker_layer_set_controls (TcMarkerLayer *self, const GArray *controls)
{
  if (controls->len == self->controls->len
      && (controls->len == 0
          || memcmp (controls->data, self->controls->data, controls->len * sizeof (graphene_rect_t))
                 == 0))
    return;

  g_array_append_vals (g_array_set_size (self->controls, 0), controls->data, controls->len);
  queue_update (self);
}

void
tc_marker_layer_set_pin (TcMarkerLayer *self, const TcWorldPoint *point)
{
  self->has_pin = point != NULL;
  if (point != NULL)
    self->pin = *point;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
tc_marker_layer_dispose (GObject *object)
{
  TcMarkerLayer *self = TC_MARKER_LAYER (object);

  g_clear_handle_id (&self->ageing_timer, g_source_remove);
  g_clear_pointer (&self->markers, g_ptr_array_unref);
  g_clear_pointer (&self->shown, g_ptr_array_unref);
  g_clear_pointer (&self->clusters, g_ptr_array_unref);
  g_clear_pointer (&self->controls, g_array_unref);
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
  self->controls = g_array_new (FALSE, FALSE, sizeof (graphene_rect_t));
  self->ageing_timer = g_timeout_add_seconds (AGEING_INTERVAL_S, on_ageing, self);
  self->markers = g_ptr_array_new_with_free_func ((GDestroyNotify) gtk_widget_unparent);
  forget_crowding (self);
  self->stale = TRUE;
}
