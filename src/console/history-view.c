/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history-view.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#include "console/attention-bar.h"
#include "console/chart.h"
#include "console/filter-bar.h"
#include "console/history-row.h"
#include "console/look.h"
#include "console/save-bar.h"

/* A flood of events is shown in steps of this length. */
#define REFRESH_MS 300

struct _TcHistoryView
{
  GtkBox parent_instance;

  TcAttentionBar *attention;
  TcFilterBar *filters;
  TcSaveBar *saver;
  GtkStack *stack;
  AdwStatusPage *status;
  GtkWidget *reset;
  TcChart *alerts;
  TcChart *acknowledging;
  TcChart *ending;
  GtkListView *list;

  TcHistory *history;
  TcFilter filter;
  GtkFilterListModel *shown;
  TcStatistics *statistics;
  guint refresh_timer;
};

G_DEFINE_FINAL_TYPE (TcHistoryView, tc_history_view, GTK_TYPE_BOX)

static gboolean
matches (gpointer record, gpointer filter)
{
  return tc_filter_matches (filter, record);
}

static void
on_records_changed (TcHistoryView *self, guint position, guint removed, guint added,
                    GListModel *records)
{
  tc_filter_bar_offer (self->filters, records, position, added);
}

static void
follow_records (TcHistoryView *self, GListModel *records)
{
  gtk_filter_list_model_set_model (self->shown, records);
  g_signal_connect_object (records, "items-changed", G_CALLBACK (on_records_changed), self,
                           G_CONNECT_SWAPPED);
  on_records_changed (self, 0, 0, g_list_model_get_n_items (records), records);
}

static void
show_status (TcHistoryView *self)
{
  GListModel *all = gtk_filter_list_model_get_model (self->shown);
  const char *problem = tc_history_get_problem (self->history);
  g_autofree char *markup = problem != NULL ? g_markup_escape_text (problem, -1) : NULL;
  gboolean has_any = all != NULL && g_list_model_get_n_items (all) > 0;
  const char *title = has_any ? _ ("No Incidents Match") : _ ("No Incidents Yet");

  if (all == NULL)
    title = problem != NULL ? _ ("The Journal Cannot Be Read") : _ ("Reading the Journal…");

  adw_status_page_set_title (self->status, title);
  adw_status_page_set_description (self->status, markup);
  gtk_widget_set_visible (self->reset, has_any);
}

static void
refresh (TcHistoryView *self)
{
  TcArchive *archive = tc_history_get_archive (self->history);
  G_GNUC_UNUSED g_autoptr (TcStatistics) previous = self->statistics;
  gboolean is_empty;

  g_clear_handle_id (&self->refresh_timer, g_source_remove);
  tc_filter_bar_read (self->filters, &self->filter);
  gtk_filter_changed (gtk_filter_list_model_get_filter (self->shown), GTK_FILTER_CHANGE_DIFFERENT);
  if (archive != NULL && gtk_filter_list_model_get_model (self->shown) == NULL)
    follow_records (self, tc_archive_get_records (archive));

  self->statistics = tc_statistics_new (G_LIST_MODEL (self->shown));
  tc_chart_show (self->alerts, self->statistics, TC_MEASURE_COUNT);
  tc_chart_show (self->acknowledging, self->statistics, TC_MEASURE_TO_ACKNOWLEDGE);
  tc_chart_show (self->ending, self->statistics, TC_MEASURE_TO_END);

  is_empty = self->statistics->buckets->len == 0;
  if (is_empty)
    show_status (self);
  gtk_stack_set_visible_child_name (self->stack, is_empty ? "status" : "incidents");
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "history.export", !is_empty);
}

static void
scroll_to_newest (TcHistoryView *self)
{
  if (g_list_model_get_n_items (G_LIST_MODEL (self->shown)) > 0)
    gtk_widget_activate_action (GTK_WIDGET (self->list), "list.scroll-to-item", "u", 0);
}

static gboolean
on_refresh_due (gpointer data)
{
  TcHistoryView *self = data;

  self->refresh_timer = 0;
  refresh (self);
  return G_SOURCE_REMOVE;
}

static void
on_history_changed (TcHistoryView *self)
{
  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  if (gtk_filter_list_model_get_model (self->shown) == NULL)
    refresh (self);
  else if (self->refresh_timer == 0)
    self->refresh_timer = g_timeout_add (REFRESH_MS, on_refresh_due, self);
}

static void
on_filters_changed (TcHistoryView *self)
{
  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  refresh (self);
  scroll_to_newest (self);
}

static void
on_row_activated (TcHistoryView *self, guint position)
{
  g_autoptr (TcRecord) record = g_list_model_get_item (G_LIST_MODEL (self->shown), position);

  if (record != NULL)
    gtk_widget_activate_action (GTK_WIDGET (self), "win.details", "x", record->state->id);
}

/* Enter opens the only match, and otherwise goes to the list. */
static void
on_search_done (TcHistoryView *self)
{
  on_filters_changed (self);
  if (g_list_model_get_n_items (G_LIST_MODEL (self->shown)) == 1)
    on_row_activated (self, 0);
  else
    gtk_widget_child_focus (GTK_WIDGET (self->list), GTK_DIR_TAB_FORWARD);
}

static void
on_reset (TcHistoryView *self)
{
  tc_filter_bar_reset (self->filters);
}

static void
on_export (GtkWidget *widget, const char *action, GVariant *format)
{
  TcHistoryView *self = TC_HISTORY_VIEW (widget);

  tc_save_bar_export (self->saver, self->history, &self->filter,
                      g_variant_get_string (format, NULL));
}

void
tc_history_view_search (TcHistoryView *self)
{
  tc_filter_bar_search (self->filters);
}

GtkWidget *
tc_history_view_new (TcHistory *history, TcAlarm *alarm)
{
  TcHistoryView *self = g_object_new (TC_TYPE_HISTORY_VIEW, NULL);

  self->history = g_object_ref (history);
  tc_attention_bar_set_desk (self->attention, tc_history_get_desk (history), alarm);
  g_signal_connect_object (history, "changed", G_CALLBACK (on_history_changed), self,
                           G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}

static void
tc_history_view_map (GtkWidget *widget)
{
  TcHistoryView *self = TC_HISTORY_VIEW (widget);

  tc_history_load (self->history);
  refresh (self);
  scroll_to_newest (self);

  GTK_WIDGET_CLASS (tc_history_view_parent_class)->map (widget);
}

static void
tc_history_view_dispose (GObject *object)
{
  TcHistoryView *self = TC_HISTORY_VIEW (object);

  g_clear_handle_id (&self->refresh_timer, g_source_remove);
  g_clear_object (&self->shown);
  g_clear_object (&self->history);

  G_OBJECT_CLASS (tc_history_view_parent_class)->dispose (object);
}

static void
tc_history_view_finalize (GObject *object)
{
  TcHistoryView *self = TC_HISTORY_VIEW (object);

  g_clear_pointer (&self->statistics, tc_statistics_free);
  tc_filter_clear (&self->filter);

  G_OBJECT_CLASS (tc_history_view_parent_class)->finalize (object);
}

static void
tc_history_view_class_init (TcHistoryViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_history_view_dispose;
  G_OBJECT_CLASS (klass)->finalize = tc_history_view_finalize;
  widget_class->map = tc_history_view_map;

  g_type_ensure (TC_TYPE_ATTENTION_BAR);
  g_type_ensure (TC_TYPE_CHART);
  g_type_ensure (TC_TYPE_FILTER_BAR);
  g_type_ensure (TC_TYPE_SAVE_BAR);

  gtk_widget_class_install_action (widget_class, "history.export", "s", on_export);
  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "history-view.ui");
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, attention);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, filters);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, saver);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, stack);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, status);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, reset);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, alerts);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, acknowledging);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, ending);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryView, list);
  gtk_widget_class_bind_template_callback (widget_class, on_filters_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_search_done);
  gtk_widget_class_bind_template_callback (widget_class, on_row_activated);
  gtk_widget_class_bind_template_callback (widget_class, on_reset);
}

static void
tc_history_view_init (TcHistoryView *self)
{
  g_autoptr (GtkListItemFactory) factory = tc_history_row_new_factory ();
  g_autoptr (GtkNoSelection) selection = NULL;

  gtk_widget_init_template (GTK_WIDGET (self));

  self->shown = gtk_filter_list_model_new (
      NULL, GTK_FILTER (gtk_custom_filter_new (matches, &self->filter, NULL)));
  selection = gtk_no_selection_new (G_LIST_MODEL (g_object_ref (self->shown)));
  gtk_list_view_set_factory (self->list, factory);
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (selection));
}
