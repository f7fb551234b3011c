/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/history-row.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/widgets.h"
#include "desk/board/activity.h"
#include "record/facts.h"
#include "record/timestamp.h"

struct _TcHistoryRow
{
  GtkGrid parent_instance;

  GtkLabel *number;
  GtkLabel *raised;
  GtkLabel *user;
  GtkLabel *group;
  GtkLabel *dispatcher;
  GtkLabel *to_acknowledge;
  GtkLabel *to_end;
  GtkImage *icon;
  GtkLabel *state;
  GtkLabel *outcome;
};

G_DEFINE_FINAL_TYPE (TcHistoryRow, tc_history_row, GTK_TYPE_GRID)

static void
add_span (GString *name, const char *label, GTimeSpan span, const char *text)
{
  if (span >= 0)
    g_string_append_printf (name, ", %s %s", label, text);
}

static void
update (TcHistoryRow *self, TcRecord *record)
{
  GTimeSpan acknowledging = tc_record_get_time_to_acknowledge (record);
  GTimeSpan ending = tc_record_get_time_to_end (record);
  g_autoptr (GDateTime) time = tc_time_to_local (tc_record_get_raised (record));
  g_autofree char *raised = g_date_time_format (time, "%Y-%m-%d %H:%M:%S");
  g_autofree char *to_acknowledge = tc_facts_describe_span (acknowledging);
  g_autofree char *to_end = tc_facts_describe_span (ending);
  g_autofree char *state = tc_facts_describe_state (record);
  g_autoptr (GString) name = g_string_new (tc_incident_get_title (record->incident));
  g_autofree char *number =
      g_strdup_printf ("%" G_GINT64_FORMAT, tc_incident_get_number (record->incident));
  gboolean is_open = record->ended_time == 0;

  gtk_label_set_text (self->number, number);
  gtk_label_set_text (self->dispatcher, tc_record_get_owner (record));
  gtk_label_set_text (self->raised, raised);
  gtk_label_set_text (self->user, name->str);
  gtk_label_set_text (self->group, tc_record_get_group (record));
  gtk_label_set_text (self->to_acknowledge, to_acknowledge);
  gtk_label_set_text (self->to_end, to_end);
  gtk_label_set_text (self->state, state);
  gtk_label_set_text (self->outcome, tc_finding_get_label (record->finding));
  gtk_widget_set_visible (GTK_WIDGET (self->icon), is_open);
  tc_widget_set_css_classes (GTK_WIDGET (self), is_open ? "open" : NULL, NULL);

  tc_text_append_item (name, ", ", tc_record_get_group (record));
  tc_text_append_item (name, ", ", state);
  tc_text_append_item (name, ", ", tc_finding_get_label (record->finding));
  tc_text_append_item (name, ", ", raised);
  add_span (name, _ ("Time to acknowledge"), acknowledging, to_acknowledge);
  add_span (name, _ ("Time to end"), ending, to_end);
  tc_accessible_set_label (gtk_widget_get_parent (GTK_WIDGET (self)), name->str);
}

static void
on_setup (GtkSignalListItemFactory *factory, GtkListItem *item)
{
  gtk_list_item_set_child (item, g_object_new (TC_TYPE_HISTORY_ROW, NULL));
}

static void
on_bind (GtkSignalListItemFactory *factory, GtkListItem *item)
{
  TcHistoryRow *self = TC_HISTORY_ROW (gtk_list_item_get_child (item));

  g_signal_connect_object (gtk_list_item_get_item (item), "changed", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
  update (self, gtk_list_item_get_item (item));
}

static void
on_unbind (GtkSignalListItemFactory *factory, GtkListItem *item)
{
  g_signal_handlers_disconnect_by_data (gtk_list_item_get_item (item),
                                        gtk_list_item_get_child (item));
}

GtkListItemFactory *
tc_history_row_new_factory (void)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();

  g_signal_connect (factory, "setup", G_CALLBACK (on_setup), NULL);
  g_signal_connect (factory, "bind", G_CALLBACK (on_bind), NULL);
  g_signal_connect (factory, "unbind", G_CALLBACK (on_unbind), NULL);
  return factory;
}

static void
tc_history_row_class_init (TcHistoryRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "history/history-row.ui");
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, number);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, raised);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, dispatcher);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, user);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, group);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, to_acknowledge);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, to_end);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, icon);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, state);
  gtk_widget_class_bind_template_child (widget_class, TcHistoryRow, outcome);
}

static void
tc_history_row_init (TcHistoryRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
