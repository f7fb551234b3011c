/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/live-view.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "base/time-text.h"
#include "console/common/row-factory.h"
#include "console/common/throttled-list.h"
#include "console/common/user-settings.h"
#include "console/common/widgets.h"
#include "console/live/alert-list.h"
#include "console/live/group-row.h"
#include "console/live/headline.h"
#include "console/live/live-actions.h"
#include "console/live/status-bars.h"
#include "console/map/map-view.h"

struct _TcLiveView
{
  GtkBox parent_instance;

  GtkWidget *panes;
  TcHeadline *headline;
  TcIncidentPanel *panel;
  AdwBin *map_home;
  TcAlertList *alerts;
  GtkListView *groups;
  TcCallBar *calls;
  TcStatusBars *bars;
  TcMapView *map;
  GtkScrolledWindow *activity_scroller;
  GtkListView *activity;

  TcDesk *desk;
  TcLiveParts parts;
  GActionGroup *actions;
  GtkWindow *map_window;
  GtkSorter *group_order;
  gboolean groups_changed;
};

G_DEFINE_FINAL_TYPE (TcLiveView, tc_live_view, GTK_TYPE_BOX)

static void
on_board_changed (TcLiveView *self, const TcChange *change)
{
  self->groups_changed |= change->event->kind == TC_EVENT_GROUP_STATE;
}

static void
on_refresh (TcLiveView *self)
{
  if (self->groups_changed)
    {
      self->groups_changed = FALSE;
      /* Another group's button may slide under the pointer. */
      tc_widget_guard_against_slip (GTK_WIDGET (self->groups));

      gtk_sorter_changed (self->group_order, GTK_SORTER_CHANGE_DIFFERENT);
      gtk_widget_activate_action (GTK_WIDGET (self->groups), "list.scroll-to-item", "u", 0);
    }
}

/* The list would hold on to the line that used to be the first. */
static void
on_activity_changed (TcLiveView *self, guint position, guint removed, guint added)
{
  if (position == 0 && added > 0
      && gtk_adjustment_get_value (gtk_scrolled_window_get_vadjustment (self->activity_scroller))
             < 1)
    gtk_widget_activate_action (GTK_WIDGET (self->activity), "list.scroll-to-item", "u", 0);
}

static GtkWidget *
create_activity_row (gpointer data)
{
  GtkWidget *row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 12);

  gtk_box_append (GTK_BOX (row),
                  g_object_new (GTK_TYPE_LABEL, "yalign", 0.0, "css-classes",
                                (const char *[]){ "numeric", "dim-label", NULL }, NULL));
  gtk_box_append (GTK_BOX (row),
                  g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", TRUE, "wrap", TRUE,
                                "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL));
  return row;
}

static void
bind_activity_row (GtkWidget *row, gpointer activity)
{
  g_autofree char *clock =
      activity != NULL ? tc_time_to_clock (tc_activity_get_time (activity)) : NULL;
  g_autofree char *text =
      activity != NULL ? tc_text_shorten (tc_activity_get_text (activity), TC_LONGEST_LABEL) : NULL;

  if (activity == NULL)
    return;

  gtk_label_set_text (GTK_LABEL (gtk_widget_get_first_child (row)), clock);
  gtk_label_set_text (GTK_LABEL (gtk_widget_get_last_child (row)), text);
}

static GtkWidget *
create_group_row (gpointer data)
{
  TcLiveView *self = data;

  return tc_group_row_new (self->desk, tc_alert_list_get_filter (self->alerts));
}

/* Groups in trouble come first, so that none is below the fold. */
static int
compare_groups (gconstpointer a, gconstpointer b, gpointer data)
{
  return mcptt_group_state_is_raised (&tc_group_get_state ((TcGroup *) b)->protocol)
         - mcptt_group_state_is_raised (&tc_group_get_state ((TcGroup *) a)->protocol);
}

static gboolean
on_map_window_closing (TcLiveView *self)
{
  g_action_group_change_action_state (self->actions, "detach-map", g_variant_new_boolean (FALSE));
  return GDK_EVENT_STOP;
}

static void
open_map_window (TcLiveView *self)
{
  GtkWindow *main = GTK_WINDOW (gtk_widget_get_root (GTK_WIDGET (self)));
  g_autofree char *title = g_strconcat (_ ("Map"), " · ", gtk_window_get_title (main), NULL);

  /* The map's window is not transient, or it could not go to another monitor by itself. */
  self->map_window =
      g_object_new (GTK_TYPE_WINDOW, "title", title, "titlebar", adw_header_bar_new (),
                    "default-width", 960, "default-height", 600, "child", self->map, "application",
                    gtk_window_get_application (main), NULL);
  gtk_widget_insert_action_group (GTK_WIDGET (self->map_window), "win", G_ACTION_GROUP (main));
  tc_live_actions_attach (self->actions, GTK_WIDGET (self->map_window));
  g_signal_connect_swapped (self->map_window, "close-request", G_CALLBACK (on_map_window_closing),
                            self);
  gtk_window_present (self->map_window);
}

static void
move_map (TcLiveView *self, gboolean detached)
{
  g_autoptr (GtkWidget) map = GTK_WIDGET (g_object_ref (self->map));

  if (detached == (self->map_window != NULL))
    return;

  if (detached)
    {
      tc_map_view_close_menu (self->map);
      /* GtkPaned cannot bear to lose its focus to another window. */
      gtk_root_set_focus (gtk_widget_get_root (GTK_WIDGET (self)), NULL);
      adw_bin_set_child (self->map_home, NULL);
      open_map_window (self);
    }
  else
    {
      tc_map_view_close_menu (self->map);
      gtk_window_set_focus (self->map_window, NULL);
      gtk_window_set_child (self->map_window, NULL);
      g_clear_pointer (&self->map_window, gtk_window_destroy);
      adw_bin_set_child (self->map_home, map);
    }

  gtk_widget_set_visible (GTK_WIDGET (self->map_home), !detached);
  gtk_widget_set_vexpand (GTK_WIDGET (self->activity_scroller), detached);
}

static void
on_detach_map (GSimpleAction *action, GVariant *state, gpointer data)
{
  g_simple_action_set_state (action, state);
  move_map (data, g_variant_get_boolean (state));
}

static void
add_actions (TcLiveView *self, TcAlarm *alarm)
{
  static const GActionEntry detach = { "detach-map", NULL, NULL, "false", on_detach_map };

  self->parts =
      (TcLiveParts){ self->desk, alarm, self->alerts, self->panel, self->calls, self->map };
  self->actions = tc_live_actions_new (&self->parts);
  g_action_map_add_action_entries (G_ACTION_MAP (self->actions), &detach, 1, self);
  tc_live_actions_attach (self->actions, GTK_WIDGET (self));
}

/* Takes @model. */
static void
show_model (GtkListView *list, GListModel *model)
{
  g_autoptr (GtkNoSelection) selection = gtk_no_selection_new (model);

  gtk_list_view_set_model (list, GTK_SELECTION_MODEL (selection));
}

GtkWidget *
tc_live_view_new (TcHistory *history, TcAlarm *alarm)
{
  TcDesk *desk = tc_history_get_desk (history);
  TcLiveView *self = g_object_new (TC_TYPE_LIVE_VIEW, NULL);
  TcBoard *board = tc_desk_get_board (desk);
  GListModel *activity;

  self->desk = g_object_ref (desk);
  add_actions (self, alarm);
  self->group_order = GTK_SORTER (gtk_custom_sorter_new (compare_groups, NULL, NULL));

  tc_headline_set_desk (self->headline, desk, alarm);
  tc_incident_panel_set_history (self->panel, history);
  tc_map_view_set_desk (self->map, desk);
  tc_status_bars_set_desk (self->bars, desk);
  g_signal_connect_object (self->alerts, "selected", G_CALLBACK (tc_map_view_select), self->map,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->map, "selected", G_CALLBACK (tc_alert_list_select), self->alerts,
                           G_CONNECT_SWAPPED);

  g_signal_connect_object (self->alerts, "selected", G_CALLBACK (tc_incident_panel_set_incident),
                           self->panel, G_CONNECT_SWAPPED);
  tc_call_bar_set_desk (self->calls, desk, tc_incident_panel_get_talk_bar (self->panel));
  g_signal_connect_object (self->alerts, "selected", G_CALLBACK (tc_call_bar_follow_panel),
                           self->calls, G_CONNECT_SWAPPED);
  tc_alert_list_set_desk (self->alerts, desk);

  tc_list_view_set_row_factory (self->groups, create_group_row,
                                (TcRowBindFunc) tc_group_row_set_group, self);
  show_model (self->groups,
              G_LIST_MODEL (gtk_sort_list_model_new (g_object_ref (tc_board_get_groups (board)),
                                                     g_object_ref (self->group_order))));
  tc_list_view_set_row_factory (self->activity, create_activity_row, bind_activity_row, NULL);
  activity = G_LIST_MODEL (tc_throttled_list_new (tc_board_get_activity (board),
                                                  tc_refresh_throttle_get_for_board (board)));
  show_model (self->activity, activity);

  g_signal_connect_object (board, "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_refresh_throttle_get_for_board (board), "refresh",
                           G_CALLBACK (on_refresh), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (activity, "items-changed", G_CALLBACK (on_activity_changed), self,
                           G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}

GActionGroup *
tc_live_view_get_actions (TcLiveView *self)
{
  return self->actions;
}

void
tc_live_view_select (TcLiveView *self, TcIncident *incident)
{
  tc_alert_list_select (self->alerts, incident);
}

/* The default would measure all the wrapped text at two more widths, in every frame. */
static gboolean
fill_overlay (GtkWidget *overlay, GtkWidget *child, GdkRectangle *place)
{
  *place = (GdkRectangle){ 0, 0, gtk_widget_get_width (overlay), gtk_widget_get_height (overlay) };
  return TRUE;
}

/* The map's window holds the main one's actions, and would keep it and the program alive. */
static void
tc_live_view_unrealize (GtkWidget *widget)
{
  move_map (TC_LIVE_VIEW (widget), FALSE);

  GTK_WIDGET_CLASS (tc_live_view_parent_class)->unrealize (widget);
}

static void
tc_live_view_dispose (GObject *object)
{
  TcLiveView *self = TC_LIVE_VIEW (object);

  g_clear_object (&self->actions);
  g_clear_object (&self->group_order);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_live_view_parent_class)->dispose (object);
}

static void
tc_live_view_class_init (TcLiveViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_live_view_dispose;

  widget_class->unrealize = tc_live_view_unrealize;

  g_type_ensure (TC_TYPE_ALERT_LIST);
  g_type_ensure (TC_TYPE_CALL_BAR);
  g_type_ensure (TC_TYPE_HEADLINE);
  g_type_ensure (TC_TYPE_INCIDENT_PANEL);
  g_type_ensure (TC_TYPE_MAP_VIEW);
  g_type_ensure (TC_TYPE_STATUS_BARS);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/live-view.ui");
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, panes);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, headline);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, panel);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, map_home);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, alerts);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, groups);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, calls);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, bars);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, map);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, activity_scroller);
  gtk_widget_class_bind_template_child (widget_class, TcLiveView, activity);
  gtk_widget_class_bind_template_callback (widget_class, fill_overlay);
}

static void
tc_live_view_init (TcLiveView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  tc_user_settings_bind ("list-width", self->panes, "position");
}
