/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/unit-layer.h"

#include "console/map/marker-drawing.h"
#include "console/map/marker-placement.h"
#include "console/map/viewport.h"

/* Of the units within one such square of pixels, one stands for all. */
#define CELL 24
#define MAX_NAMED 30
#define RADIUS 4
#define REDRAW_MS 500
#define AGEING_INTERVAL_S 10

struct _TcUnitLayer
{
  ShumateLayer parent_instance;

  TcDesk *desk;
  GArray *dots; /* for one zoom */
  double zoom;
  gboolean is_stale;
  guint redraw_timer;
  guint ageing_timer;
};

typedef struct
{
  TcUnit *unit;
  TcWorldPoint point;
  gboolean is_old;
  PangoLayout *name; /* made when it is first drawn */
} Dot;

G_DEFINE_FINAL_TYPE (TcUnitLayer, tc_unit_layer, SHUMATE_TYPE_LAYER)

static void
clear_dot (gpointer data)
{
  Dot *dot = data;

  g_object_unref (dot->unit);
  g_clear_object (&dot->name);
}

/* The squares are fixed to the world, so that panning changes nothing. A caller has a marker. */
static void
list_dots (TcUnitLayer *self)
{
  GListModel *units = tc_roster_get_units (tc_desk_get_roster (self->desk));
  g_autoptr (GHashTable) taken = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);
  g_autoptr (GHashTable) ended = tc_roster_find_ended_callers (tc_desk_get_roster (self->desk),
                                                               tc_desk_get_board (self->desk));
  double cells = tc_world_get_size (self->zoom) / CELL;

  g_array_set_size (self->dots, 0);
  for (guint i = 0; i < g_list_model_get_n_items (units); i++)
    {
      g_autoptr (TcUnit) unit = g_list_model_get_item (units, i);
      const TcUnitState *state = tc_unit_get_state (unit);
      gint64 cell = (gint64) (state->point.y * cells) * ((gint64) cells + 1)
                    + (gint64) (state->point.x * cells);

      if (state->position.fix == MCPTT_FIX_KNOWN && !g_hash_table_contains (taken, &cell)
          && !g_hash_table_contains (ended, unit)
          && !tc_unit_is_in_danger (unit, tc_desk_get_board (self->desk)))
        {
          g_hash_table_add (taken, g_memdup2 (&cell, sizeof cell));
          g_array_append_vals (
              self->dots, &(Dot){ g_object_ref (unit), state->point, tc_unit_is_fix_stale (unit) },
              1);
        }
    }
}

static void
draw_name (TcUnitLayer *self, GtkSnapshot *snapshot, Dot *dot, graphene_point_t at, GArray *taken)
{
  graphene_rect_t box;
  int width = 0;
  int height = 0;

  if (dot->name == NULL)
    dot->name = gtk_widget_create_pango_layout (GTK_WIDGET (self), tc_unit_get_title (dot->unit));

  pango_layout_get_pixel_size (dot->name, &width, &height);
  graphene_rect_init (&box, at.x + RADIUS + 2, roundf (at.y - (float) height / 2),
                      (float) width + 6, (float) height);
  if (tc_rect_meets_any (&box, taken))
    return;

  g_array_append_val (taken, box);
  gtk_snapshot_append_color (snapshot, &(GdkRGBA){ 1, 1, 1, 0.8F }, &box);
  gtk_snapshot_save (snapshot);
  gtk_snapshot_translate (snapshot, &GRAPHENE_POINT_INIT (box.origin.x + 3, box.origin.y));
  gtk_snapshot_append_layout (snapshot, dot->name, &(GdkRGBA){ 0.1F, 0.24F, 0.42F, 1 });
  gtk_snapshot_restore (snapshot);
}

static void
tc_unit_layer_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  static const GdkRGBA colours[] = { { 0.16F, 0.4F, 0.68F, 1 }, { 0.6F, 0.63F, 0.68F, 1 } };
  TcUnitLayer *self = TC_UNIT_LAYER (widget);
  TcView view = tc_view_of_layer (SHUMATE_LAYER (self));
  g_autoptr (GPtrArray) visible = g_ptr_array_new ();
  g_autoptr (GArray) names = g_array_new (FALSE, FALSE, sizeof (graphene_rect_t));

  if (self->is_stale || self->zoom != floor (view.zoom))
    {
      self->is_stale = FALSE;
      self->zoom = floor (view.zoom);
      list_dots (self);
    }

  for (guint i = 0; i < self->dots->len; i++)
    if (tc_view_shows (&view, g_array_index (self->dots, Dot, i).point, 0))
      g_ptr_array_add (visible, &g_array_index (self->dots, Dot, i));

  /* A crowd is drawn as squares on whole pixels, which cost a tenth of a disc. */
  for (guint i = 0; i < visible->len; i++)
    {
      Dot *dot = visible->pdata[i];
      graphene_point_t at = tc_view_to_widget (&view, dot->point);

      at = GRAPHENE_POINT_INIT (roundf (at.x), roundf (at.y));
      if (visible->len > MAX_NAMED)
        gtk_snapshot_append_color (snapshot, &colours[dot->is_old],
                                   &GRAPHENE_RECT_INIT (at.x - 2, at.y - 2, 5, 5));
      else
        {
          tc_snapshot_append_disc (snapshot, at, RADIUS + 1, &colours[dot->is_old],
                                   &(GdkRGBA){ 1, 1, 1, 1 });
          draw_name (self, snapshot, dot, at, names);
        }
    }
}

static gboolean
on_redraw_due (gpointer data)
{
  TcUnitLayer *self = data;

  self->redraw_timer = 0;
  self->is_stale = TRUE;
  gtk_widget_queue_draw (data);
  return G_SOURCE_REMOVE;
}

static void
redraw_soon (TcUnitLayer *self)
{
  if (self->redraw_timer == 0)
    self->redraw_timer = g_timeout_add (REDRAW_MS, on_redraw_due, self);
}

static gboolean
on_ageing (gpointer data)
{
  if (TC_UNIT_LAYER (data)->dots->len > 0)
    redraw_soon (data);

  return G_SOURCE_CONTINUE;
}

static void
on_board_changed (TcUnitLayer *self, const TcChange *change)
{
  if (change->others != NULL
      || (change->incident != NULL
          && tc_incident_get_state (change->incident)->stage != TC_INCIDENT_ACTIVE))
    redraw_soon (self);
}

TcUnitLayer *
tc_unit_layer_new (ShumateViewport *viewport, TcDesk *desk)
{
  TcUnitLayer *self = g_object_new (TC_TYPE_UNIT_LAYER, "viewport", viewport, NULL);

  self->desk = g_object_ref (desk);
  g_signal_connect_object (tc_desk_get_roster (desk), "moved", G_CALLBACK (redraw_soon), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (viewport, "notify", G_CALLBACK (gtk_widget_queue_draw), self,
                           G_CONNECT_SWAPPED);
  return self;
}

static void
tc_unit_layer_dispose (GObject *object)
{
  TcUnitLayer *self = TC_UNIT_LAYER (object);

  g_clear_handle_id (&self->redraw_timer, g_source_remove);
  g_clear_handle_id (&self->ageing_timer, g_source_remove);
  g_clear_pointer (&self->dots, g_array_unref);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_unit_layer_parent_class)->dispose (object);
}

static void
tc_unit_layer_class_init (TcUnitLayerClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = tc_unit_layer_dispose;
  GTK_WIDGET_CLASS (klass)->snapshot = tc_unit_layer_snapshot;
}

static void
tc_unit_layer_init (TcUnitLayer *self)
{
  self->dots = g_array_new (FALSE, FALSE, sizeof (Dot));
  g_array_set_clear_func (self->dots, clear_dot);
  self->ageing_timer = g_timeout_add_seconds (AGEING_INTERVAL_S, on_ageing, self);
  gtk_widget_set_can_target (GTK_WIDGET (self), FALSE);
  gtk_widget_add_css_class (GTK_WIDGET (self), "caption");
}
