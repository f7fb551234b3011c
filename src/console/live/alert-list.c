/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/alert-list.h"

#include "base/program.h"
#include "console/common/row-factory.h"
#include "console/common/throttled-list.h"
#include "console/common/widgets.h"
#include "console/live/alert-card.h"

/* With more unacknowledged alerts than this, the list stops following each new one. */
#define FLOOD 10

struct _TcAlertList
{
  AdwBin parent_instance;

  GtkListView *list;
  GtkWidget *placeholder;

  TcBoard *board;
  TcThrottledList *cards;
  GtkSingleSelection *selection;
  gint64 selected_id;
  gint64 id_to_show;      /* or 0 */
  gboolean awaits_layout; /* of that card */

  gboolean has_pointer;
  graphene_point_t pointer;
  gint64 id_before_change; /* of the card under the pointer */
  gboolean checking;
  gint64 guarded_until;
};

G_DEFINE_FINAL_TYPE (TcAlertList, tc_alert_list, ADW_TYPE_BIN)

static guint selected_signal;

static gint64
get_id_under_pointer (TcAlertList *self)
{
  GtkWidget *widget = self->has_pointer ? gtk_widget_pick (GTK_WIDGET (self), self->pointer.x,
                                                           self->pointer.y, GTK_PICK_INSENSITIVE)
                                        : NULL;
  GtkWidget *card = widget != NULL ? gtk_widget_get_ancestor (widget, TC_TYPE_ALERT_CARD) : NULL;

  return card != NULL ? tc_alert_card_get_id (TC_ALERT_CARD (card)) : 0;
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

/* Call before anything that may move the cards. */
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
  guint position = tc_board_get_position (self->board, incident);

  tc_throttled_list_reach (self->cards, position);
  return position;
}

static void
scroll_to (TcAlertList *self, TcIncident *incident)
{
  gtk_widget_activate_action (GTK_WIDGET (self->list), "list.scroll-to-item", "u",
                              reach (self, incident));
}

static void
on_selection_changed (TcAlertList *self)
{
  TcIncident *incident = gtk_single_selection_get_selected_item (self->selection);

  if (incident == NULL || tc_incident_get_state (incident)->id == self->selected_id)
    return;

  self->selected_id = tc_incident_get_state (incident)->id;
  g_signal_emit (self, selected_signal, 0, incident);
}

static void
on_board_changed (TcAlertList *self, const TcChange *change)
{
  guint unacknowledged = tc_board_get_state (self->board)->unacknowledged;
  g_autoptr (TcIncident) oldest = NULL;

  /* Any change can give a card another line, and so move those below it. */
  if (!tc_change_rings (change) || change->kind == TC_CHANGE_REPEAT)
    expect_slide (self);
  if (!tc_change_rings (change) || unacknowledged > FLOOD + 1)
    return;

  /* In a flood, the oldest stay in view to be worked off. */
  oldest = g_list_model_get_item (tc_board_get_incidents (self->board), 0);
  self->id_to_show =
      tc_incident_get_state (unacknowledged <= FLOOD ? change->incident : oldest)->id;
}

static void
on_refresh (TcAlertList *self)
{
  TcIncident *selected = tc_board_find_incident (self->board, self->selected_id);
  TcIncident *to_show = tc_board_find_incident (self->board, self->id_to_show);
  guint count = g_list_model_get_n_items (G_LIST_MODEL (self->cards));

  gtk_widget_set_visible (self->placeholder, count == 0);

  /* A card that changes places leaves the list for a moment, and loses the selection. */
  if (selected != NULL && gtk_single_selection_get_selected_item (self->selection) != selected
      && tc_board_get_position (self->board, selected) < count)
    gtk_single_selection_set_selected (self->selection,
                                       tc_board_get_position (self->board, selected));

  self->awaits_layout = to_show != NULL;
  if (to_show != NULL)
    scroll_to (self, to_show);
}

/* Until it has been laid out, a new card has no height, and so counts as being in view. */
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
  self->cards = tc_throttled_list_new (tc_board_get_incidents (self->board),
                                       tc_refresh_throttle_get_for_board (self->board));
  tc_throttled_list_follow_scrolling (self->cards,
                                      gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->list)));
  incidents = G_LIST_MODEL (self->cards);

  /* This is connected first, to learn of a change before the list view does. */
  g_signal_connect_object (incidents, "items-changed", G_CALLBACK (expect_slide), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->board, "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);

  g_signal_connect_object (tc_refresh_throttle_get_for_board (self->board), "refresh",
                           G_CALLBACK (on_refresh), self, G_CONNECT_SWAPPED);

  self->selection =
      g_object_new (GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE, "can-unselect", FALSE, NULL);
  gtk_single_selection_set_model (self->selection, incidents);
  g_signal_connect_object (self->selection, "notify::selected-item",
                           G_CALLBACK (on_selection_changed), self, G_CONNECT_SWAPPED);

  tc_list_view_set_row_factory (self->list, (TcRowNewFunc) tc_alert_card_new,
                                (TcRowBindFunc) tc_alert_card_set_incident, desk);
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (self->selection));
  gtk_widget_set_visible (self->placeholder, g_list_model_get_n_items (incidents) == 0);
}

void
tc_alert_list_select (TcAlertList *self, TcIncident *incident)
{
  self->selected_id = tc_incident_get_state (incident)->id;
  gtk_single_selection_set_selected (self->selection, reach (self, incident));
  scroll_to (self, incident);
}

static void
focus_selected (TcAlertList *self)
{
  for (GtkWidget *row = gtk_widget_get_first_child (GTK_WIDGET (self->list)); row != NULL;
       row = gtk_widget_get_next_sibling (row))
    {
      GtkWidget *card = gtk_widget_get_first_child (row);

      if (TC_IS_ALERT_CARD (card)
          && tc_alert_card_get_id (TC_ALERT_CARD (card)) == self->selected_id)
        gtk_widget_grab_focus (row);
    }
}

void
tc_alert_list_step (TcAlertList *self, int step)
{
  GListModel *incidents = tc_board_get_incidents (self->board);
  gint64 count = g_list_model_get_n_items (incidents);
  TcIncident *selected = tc_board_find_incident (self->board, self->selected_id);
  gint64 position = selected != NULL ? (gint64) tc_board_get_position (self->board, selected) + step
                                     : MIN (step, 0);
  g_autoptr (TcIncident) next =
      count > 0 ? g_list_model_get_item (incidents, (guint) ((position + count) % count)) : NULL;

  if (next == NULL)
    return;

  gtk_single_selection_set_selected (self->selection, reach (self, next));
  scroll_to (self, next);
  focus_selected (self);
}

gint64
tc_alert_list_reveal_selected (TcAlertList *self)
{
  TcIncident *selected = tc_board_find_incident (self->board, self->selected_id);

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
  g_clear_object (&self->cards);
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
  gtk_widget_class_bind_template_callback (widget_class, on_pointer_moved);
  gtk_widget_class_bind_template_callback (widget_class, on_pointer_left);
  gtk_widget_class_bind_template_callback (widget_class, on_pressed);
}

static void
tc_alert_list_init (TcAlertList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
