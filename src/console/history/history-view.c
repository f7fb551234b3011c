/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/history-view.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#include "base/program.h"
#include "console/alarm/attention-bar.h"
#include "console/history/chart.h"
#include "console/history/filter-bar.h"
#include "console/history/history-row.h"
#include "console/history/history-search.h"
#include "console/history/save-bar.h"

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
  TcHistorySearch *search;
  GListModel *shown;
  gboolean is_new_search;
  gboolean is_search_done; /* Enter was pressed before its results came */
};

G_DEFINE_FINAL_TYPE (TcHistoryView, tc_history_view, GTK_TYPE_BOX)

static void
show_status (TcHistoryView *self)
{
  const char *problem = tc_history_search_get_problem (self->search);
  g_autofree char *markup = problem != NULL ? g_markup_escape_text (problem, -1) : NULL;
  gboolean has_any = tc_history_search_has_any (self->search);
  const char *title = has_any ? _ ("No Incidents Match") : _ ("No Incidents Yet");
  gboolean is_empty = g_list_model_get_n_items (self->shown) == 0;

  if (problem != NULL)
    title = _ ("The Journal Cannot Be Read");
  else if (!tc_history_search_is_current (self->search))
    title = _ ("Reading the Journal…");

  adw_status_page_set_title (self->status, title);
  adw_status_page_set_description (self->status, markup);
  gtk_widget_set_visible (self->reset, has_any);
  gtk_stack_set_visible_child_name (self->stack, is_empty ? "status" : "incidents");
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "history.export", !is_empty);

  /* A period without incidents has a summary too. */
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "history.summary",
                                 tc_desk_check_history (tc_history_get_desk (self->history)) == NULL
                                     && tc_filter_bar_has_period (self->filters));
}

static void
on_counted (TcHistoryView *self)
{
  const TcStatistics *statistics = tc_history_search_get_statistics (self->search);

  tc_chart_show (self->alerts, statistics, TC_MEASURE_COUNT);
  tc_chart_show (self->acknowledging, statistics, TC_MEASURE_TO_ACKNOWLEDGE);
  tc_chart_show (self->ending, statistics, TC_MEASURE_TO_END);
}

static void
on_history_changed (TcHistoryView *self)
{
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    tc_history_search_refresh (self->search);
}

static void
search (TcHistoryView *self)
{
  TcFilter filter = TC_FILTER_ALL;

  tc_filter_bar_read (self->filters, &filter);
  self->is_new_search = TRUE;
  tc_history_search_set_filter (self->search, filter);
}

static void
on_filters_changed (TcHistoryView *self)
{
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    search (self);
}

static void
on_scrolled (TcHistoryView *self, GtkAdjustment *scroll)
{
  double page = gtk_adjustment_get_page_size (scroll);

  if (page > 0
      && gtk_adjustment_get_value (scroll) + 1.5 * page >= gtk_adjustment_get_upper (scroll))
    tc_history_search_extend (self->search);
}

static void
on_row_activated (TcHistoryView *self, guint position)
{
  g_autoptr (TcRecord) record = g_list_model_get_item (self->shown, position);

  if (record != NULL)
    gtk_widget_activate_action (GTK_WIDGET (self), "win.details", "x", record->state->id);
}

/* Enter opens the only match, and otherwise goes to the list. */
static void
go_to_results (TcHistoryView *self)
{
  if (g_list_model_get_n_items (self->shown) == 1)
    on_row_activated (self, 0);
  else
    gtk_widget_child_focus (GTK_WIDGET (self->list), GTK_DIR_TAB_FORWARD);
}

static void
on_listed (TcHistoryView *self)
{
  show_status (self);
  if (self->is_new_search && g_list_model_get_n_items (self->shown) > 0)
    gtk_widget_activate_action (GTK_WIDGET (self->list), "list.scroll-to-item", "u", 0);
  if (self->is_search_done && gtk_widget_get_mapped (GTK_WIDGET (self)))
    go_to_results (self);

  self->is_new_search = self->is_search_done = FALSE;
}

/* The entry reports what is typed only after a pause. */
static void
on_search_done (TcHistoryView *self)
{
  TcFilter typed = TC_FILTER_ALL;

  tc_filter_bar_read (self->filters, &typed);
  if (!g_strv_equal ((const char *const *) typed.words,
                     (const char *const *) tc_history_search_get_filter (self->search)->words))
    search (self);
  tc_filter_clear (&typed);

  self->is_search_done = !tc_history_search_is_current (self->search);
  if (!self->is_search_done)
    go_to_results (self);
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

  tc_save_bar_export (self->saver, self->history, tc_history_search_get_filter (self->search),
                      g_variant_get_string (format, NULL));
}

/* The bar is read afresh, because "Last 7 days" has moved on since the search. */
static void
on_summary (GtkWidget *widget, const char *action, GVariant *parameter)
{
  TcHistoryView *self = TC_HISTORY_VIEW (widget);
  TcFilter filter = TC_FILTER_ALL;

  tc_filter_bar_read (self->filters, &filter);
  if (tc_filter_bar_has_period (self->filters))
    tc_save_bar_summary (self->saver, self->history, filter.from, filter.to);
  tc_filter_clear (&filter);
}

void
tc_history_view_search (TcHistoryView *self)
{
  tc_filter_bar_search (self->filters);
}

GtkWidget *
tc_history_view_new (TcHistory *history)
{
  TcHistoryView *self = g_object_new (TC_TYPE_HISTORY_VIEW, NULL);
  GtkAdjustment *scroll = gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->list));
  g_autoptr (GtkNoSelection) selection = NULL;

  self->history = g_object_ref (history);
  self->search = tc_history_search_new (history);
  self->shown = tc_history_search_get_records (self->search);
  selection = gtk_no_selection_new (g_object_ref (self->shown));
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (selection));

  g_signal_connect_object (self->search, "listed", G_CALLBACK (on_listed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->search, "counted", G_CALLBACK (on_counted), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->search, "parties", G_CALLBACK (tc_filter_bar_offer), self->filters,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (scroll, "changed", G_CALLBACK (on_scrolled), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (scroll, "value-changed", G_CALLBACK (on_scrolled), self,
                           G_CONNECT_SWAPPED);
  tc_attention_bar_set_desk (self->attention, tc_history_get_desk (history));
  g_signal_connect_object (history, "changed", G_CALLBACK (on_history_changed), self,
                           G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}

static void
tc_history_view_map (GtkWidget *widget)
{
  TcHistoryView *self = TC_HISTORY_VIEW (widget);

  search (self);
  show_status (self);

  GTK_WIDGET_CLASS (tc_history_view_parent_class)->map (widget);
}

static void
tc_history_view_dispose (GObject *object)
{
  TcHistoryView *self = TC_HISTORY_VIEW (object);

  g_clear_object (&self->search);
  g_clear_object (&self->history);

  G_OBJECT_CLASS (tc_history_view_parent_class)->dispose (object);
}

static void
tc_history_view_class_init (TcHistoryViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_history_view_dispose;
  widget_class->map = tc_history_view_map;

  g_type_ensure (TC_TYPE_ATTENTION_BAR);
  g_type_ensure (TC_TYPE_CHART);
  g_type_ensure (TC_TYPE_FILTER_BAR);
  g_type_ensure (TC_TYPE_SAVE_BAR);

  gtk_widget_class_install_action (widget_class, "history.export", "s", on_export);
  gtk_widget_class_install_action (widget_class, "history.summary", NULL, on_summary);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               TC_RESOURCES "history/history-view.ui");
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

  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_list_view_set_factory (self->list, factory);
}
