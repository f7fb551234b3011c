/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/alert-list.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/common/row-factory.h"
#include "console/common/throttled-list.h"
#include "console/common/widgets.h"
#include "console/live/alert-row.h"

/* With more unacknowledged alerts than this, the list stops following each new one. */
#define FLOOD 10

struct _TcAlertList
{
  GtkBox parent_instance;

  GtkListView *list;
  GtkLabel *placeholder;
  GtkEditable *search;
  GtkWidget *whose;
  GtkToggleButton *all;
  GtkWidget *hidden_bar;
  GtkLabel *hidden_label;

  TcBoard *board;
  TcAlertFilter *filter;
  GListModel *passed; /* the board's incidents that the filter lets through */
  TcThrottledList *rows;
  GtkSingleSelection *selection;
  gint64 selected_id;     /* or 0 */
  gint64 id_to_show;      /* or 0 */
  gboolean awaits_layout; /* of that row */

  gboolean has_pointer;
  graphene_point_t pointer;
  gint64 id_before_change; /* of the row under the pointer */
  gboolean checking;
  gint64 guarded_until;
};

G_DEFINE_FINAL_TYPE (TcAlertList, tc_alert_list, GTK_TYPE_BOX)

static guint selected_signal;

static gint64
get_id_under_pointer (TcAlertList *self)
{
  GtkWidget *widget = self->has_pointer ? gtk_widget_pick (GTK_WIDGET (self->list), self->pointer.x,
                                                           self->pointer.y, GTK_PICK_INSENSITIVE)
                                        : NULL;
  GtkWidget *row = widget != NULL ? gtk_widget_get_ancestor (widget, TC_TYPE_ALERT_ROW) : NULL;

  return row != NULL ? tc_alert_row_get_id (TC_ALERT_ROW (row)) : 0;
}

static void
check_for_slide (TcAlertList *self)
{
  if (get_id_under_pointer (self) != self->id_before_change)
    self->guarded_until = g_get_monotonic_time () + TC_REACTION_MS * G_TIME_SPAN_MILLISECOND;
}

static void
on_painted (TcAlertList *self)
{
  if (!self->checking)
    return;

  self->checking = FALSE;
  check_for_slide (self);
}

/* Call before anything that may move the rows. */
static void
expect_slide (TcAlertList *self)
{
  if (self->checking || !self->has_pointer)
    return;

  self->checking = TRUE;
  self->id_before_change = get_id_under_pointer (self);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
on_pointer_moved (TcAlertList *self, double x, double y)
{
  self->has_pointer = TRUE;
  self->pointer = GRAPHENE_POINT_INIT ((float) x, (float) y);
}

static void
on_pointer_left (TcAlertList *self)
{
  self->has_pointer = FALSE;
}

static void
on_pressed (GtkGesture *gesture, int n_presses, double x, double y, TcAlertList *self)
{
  if (self->checking)
    check_for_slide (self);

  if (g_get_monotonic_time () < self->guarded_until)
    gtk_gesture_set_state (gesture, GTK_EVENT_SEQUENCE_CLAIMED);
}

/* Returns the incident's position, and makes the list reach at least that far. */
static guint
reach (TcAlertList *self, TcIncident *incident)
{
  guint position;

  tc_alert_filter_keep (self->filter, incident);
  position = tc_incidents_find_position (self->passed, incident);
  tc_throttled_list_reach (self->rows, position);
  return position;
}

static void
scroll_to (TcAlertList *self, TcIncident *incident)
{
  gtk_widget_activate_action (GTK_WIDGET (self->list), "list.scroll-to-item", "u",
                              reach (self, incident));
}

/* @incident may be NULL. */
static void
set_selected (TcAlertList *self, TcIncident *incident)
{
  gint64 id = incident != NULL ? tc_incident_get_state (incident)->id : 0;

  if (id == self->selected_id)
    return;

  self->selected_id = id;
  g_signal_emit (self, selected_signal, 0, incident);
}

static void
on_selection_changed (TcAlertList *self)
{
  TcIncident *incident = gtk_single_selection_get_selected_item (self->selection);

  if (incident != NULL)
    set_selected (self, incident);
}

static void
on_board_changed (TcAlertList *self, const TcChange *change)
{
  guint unacknowledged = tc_board_get_state (self->board)->unacknowledged;
  g_autoptr (TcIncident) oldest = NULL;

  /* Any change can give a row another line, and so move those below it. */
  if (!tc_change_rings (change) || change->kind == TC_CHANGE_REPEAT)
    expect_slide (self);
  if (change->event->kind == TC_EVENT_ACKNOWLEDGED && change->event->desk == NULL
      && change->event->incident == self->selected_id)
    self->id_to_show = self->selected_id;
  if (!tc_change_rings (change) || unacknowledged > FLOOD + 1)
    return;

  /* In a flood, the oldest stay in view to be worked off. */
  oldest = g_list_model_get_item (tc_board_get_incidents (self->board), 0);
  self->id_to_show =
      tc_incident_get_state (unacknowledged <= FLOOD ? change->incident : oldest)->id;
}

static void
show_counts (TcAlertList *self)
{
  guint all = g_list_model_get_n_items (tc_board_get_incidents (self->board));
  guint hidden = all - g_list_model_get_n_items (self->passed);
  g_autofree char *text = g_strdup_printf (
      ngettext ("The filter hides %u alert", "The filter hides %u alerts", hidden), hidden);

  tc_label_set_text_or_hide (self->placeholder, all == 0 ? _ ("Alerts appear here") : NULL);
  tc_label_set_text_or_hide (self->hidden_label, text);
  gtk_widget_set_visible (self->hidden_bar, hidden > 0);
}

/* A row that changes places leaves the list for a moment, and loses the selection. */
static void
mark_selected (TcAlertList *self, TcIncident *selected)
{
  guint position = tc_incidents_find_position (self->passed, selected);
  g_autoptr (TcIncident) there = g_list_model_get_item (G_LIST_MODEL (self->rows), position);

  if (there == selected && gtk_single_selection_get_selected_item (self->selection) != selected)
    gtk_single_selection_set_selected (self->selection, position);
}

/* The selected incident or, with none, the oldest that rings. NULL if there is neither. */
static TcIncident *
choose_selected (TcAlertList *self)
{
  TcIncident *selected = tc_board_find_incident (self->board, self->selected_id);
  g_autoptr (TcIncident) oldest = NULL;

  if (selected != NULL || tc_board_get_state (self->board)->unacknowledged == 0)
    return selected;

  oldest = g_list_model_get_item (tc_board_get_incidents (self->board), 0);
  return tc_board_find_incident (self->board, tc_incident_get_state (oldest)->id);
}

static void
update_selection (TcAlertList *self)
{
  TcIncident *selected = choose_selected (self);

  set_selected (self, selected);
  if (selected != NULL)
    mark_selected (self, selected);
}

static void
on_refresh (TcAlertList *self)
{
  TcIncident *to_show = tc_board_find_incident (self->board, self->id_to_show);

  self->awaits_layout = to_show != NULL;
  if (to_show != NULL)
    scroll_to (self, to_show);
  /* An empty panel can wait for the follow-up. One whose incident has gone cannot. */
  if (self->selected_id != 0)
    update_selection (self);
  show_counts (self);
}

static void
on_filter_changed (TcAlertList *self)
{
  TcIncident *selected = tc_board_find_incident (self->board, self->selected_id);

  if (selected != NULL)
    mark_selected (self, selected);
  show_counts (self);
}

static void
on_search_changed (TcAlertList *self)
{
  tc_alert_filter_set_text (self->filter, gtk_editable_get_text (self->search));
}

static void
on_search_activated (TcAlertList *self)
{
  g_autoptr (TcIncident) first = NULL;

  on_search_changed (self);
  first = g_list_model_get_item (self->passed, 0);
  if (first != NULL)
    tc_alert_list_select (self, first);
}

static void
on_show_all (TcAlertList *self)
{
  gtk_editable_set_text (self->search, "");
  tc_alert_filter_set_group (self->filter, NULL);
  gtk_toggle_button_set_active (self->all, TRUE);
}

static void
on_mine_toggled (TcAlertList *self, GtkToggleButton *mine)
{
  tc_alert_filter_set_only_mine (self->filter, gtk_toggle_button_get_active (mine));
}

void
tc_alert_list_search (TcAlertList *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->search));
}

TcAlertFilter *
tc_alert_list_get_filter (TcAlertList *self)
{
  return self->filter;
}

/* Until it has been laid out, a new row has no height, and so counts as being in view. */
static void
on_laid_out (TcAlertList *self)
{
  TcIncident *to_show =
      self->awaits_layout ? tc_board_find_incident (self->board, self->id_to_show) : NULL;

  if (to_show == NULL)
    return;

  self->awaits_layout = FALSE;
  self->id_to_show = 0;
  scroll_to (self, to_show);
}

void
tc_alert_list_set_desk (TcAlertList *self, TcDesk *desk)
{
  GListModel *incidents;

  self->board = g_object_ref (tc_desk_get_board (desk));
  gtk_widget_set_visible (self->whose, tc_desk_get_room (desk) != NULL);
  self->filter = tc_alert_filter_new (desk);
  self->passed =
      G_LIST_MODEL (gtk_filter_list_model_new (g_object_ref (tc_board_get_incidents (self->board)),
                                               GTK_FILTER (g_object_ref (self->filter))));
  g_signal_connect_object (self->filter, "changed", G_CALLBACK (on_filter_changed), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  self->rows =
      tc_throttled_list_new (self->passed, tc_refresh_throttle_get_for_board (self->board));
  tc_throttled_list_follow_scrolling (self->rows,
                                      gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->list)));
  incidents = G_LIST_MODEL (self->rows);

  /* This is connected first, to learn of a change before the list view does. */
  g_signal_connect_object (incidents, "items-changed", G_CALLBACK (expect_slide), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->board, "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);

  g_signal_connect_object (tc_refresh_throttle_get_for_board (self->board), "refresh",
                           G_CALLBACK (on_refresh), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_refresh_throttle_get_for_board (self->board), "follow-up",
                           G_CALLBACK (update_selection), self, G_CONNECT_SWAPPED);

  self->selection =
      g_object_new (GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE, "can-unselect", FALSE, NULL);
  gtk_single_selection_set_model (self->selection, incidents);
  g_signal_connect_object (self->selection, "notify::selected-item",
                           G_CALLBACK (on_selection_changed), self, G_CONNECT_SWAPPED);

  tc_list_view_set_row_factory (self->list, (TcRowNewFunc) tc_alert_row_new,
                                (TcRowBindFunc) tc_alert_row_set_incident, desk);
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (self->selection));
  update_selection (self);
  show_counts (self);
}

void
tc_alert_list_select (TcAlertList *self, TcIncident *incident)
{
  set_selected (self, incident);
  gtk_single_selection_set_selected (self->selection, reach (self, incident));
  scroll_to (self, incident);
}

static void
focus_selected (TcAlertList *self)
{
  for (GtkWidget *item = gtk_widget_get_first_child (GTK_WIDGET (self->list)); item != NULL;
       item = gtk_widget_get_next_sibling (item))
    {
      GtkWidget *row = gtk_widget_get_first_child (item);

      if (TC_IS_ALERT_ROW (row) && tc_alert_row_get_id (TC_ALERT_ROW (row)) == self->selected_id)
        gtk_widget_grab_focus (item);
    }
}

void
tc_alert_list_step (TcAlertList *self, int step)
{
  gint64 count = g_list_model_get_n_items (self->passed);
  TcIncident *selected = tc_board_find_incident (self->board, self->selected_id);
  gint64 position = selected != NULL ? tc_incidents_find_position (self->passed, selected) : 0;
  g_autoptr (TcIncident) there = g_list_model_get_item (self->passed, (guint) position);
  g_autoptr (TcIncident) next = NULL;

  if (count == 0)
    return;

  position += there == selected ? step : MIN (step, 0);
  next = g_list_model_get_item (self->passed, (guint) ((position + count) % count));
  tc_alert_list_select (self, next);
  focus_selected (self);
}

gint64
tc_alert_list_reveal_selected (TcAlertList *self)
{
  TcIncident *selected = self->selected_id != 0
                             ? tc_board_find_incident (self->board, self->selected_id)
                             : choose_selected (self);

  if (selected == NULL)
    return 0;

  tc_alert_list_select (self, selected);
  return self->selected_id;
}

static void
tc_alert_list_realize (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (tc_alert_list_parent_class)->realize (widget);

  g_signal_connect_object (gtk_widget_get_frame_clock (widget), "after-paint",
                           G_CALLBACK (on_painted), widget, G_CONNECT_SWAPPED);
  g_signal_connect_object (gtk_widget_get_frame_clock (widget), "layout", G_CALLBACK (on_laid_out),
                           widget, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

static void
tc_alert_list_dispose (GObject *object)
{
  TcAlertList *self = TC_ALERT_LIST (object);

  g_clear_object (&self->selection);
  g_clear_object (&self->rows);
  g_clear_object (&self->passed);
  g_clear_object (&self->filter);
  g_clear_object (&self->board);

  G_OBJECT_CLASS (tc_alert_list_parent_class)->dispose (object);
}

static void
tc_alert_list_class_init (TcAlertListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_alert_list_dispose;
  widget_class->realize = tc_alert_list_realize;

  selected_signal = g_signal_new ("selected", TC_TYPE_ALERT_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, TC_TYPE_INCIDENT);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/alert-list.ui");
  gtk_widget_class_bind_template_child (widget_class, TcAlertList, list);
  gtk_widget_class_bind_template_child (widget_class, TcAlertList, placeholder);
  gtk_widget_class_bind_template_child (widget_class, TcAlertList, search);
  gtk_widget_class_bind_template_child (widget_class, TcAlertList, whose);
  gtk_widget_class_bind_template_child (widget_class, TcAlertList, all);
  gtk_widget_class_bind_template_child (widget_class, TcAlertList, hidden_bar);
  gtk_widget_class_bind_template_child (widget_class, TcAlertList, hidden_label);
  gtk_widget_class_bind_template_callback (widget_class, on_search_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_search_activated);
  gtk_widget_class_bind_template_callback (widget_class, on_show_all);
  gtk_widget_class_bind_template_callback (widget_class, on_mine_toggled);
  gtk_widget_class_bind_template_callback (widget_class, on_pointer_moved);
  gtk_widget_class_bind_template_callback (widget_class, on_pointer_left);
  gtk_widget_class_bind_template_callback (widget_class, on_pressed);
}

static void
tc_alert_list_init (TcAlertList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
