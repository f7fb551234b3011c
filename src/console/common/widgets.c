/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/widgets.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "base/time-text.h"

TcUrgency
tc_urgency_for_incident (TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->stage == TC_INCIDENT_CANCELLED || state->stage == TC_INCIDENT_CLOSED)
    return TC_URGENCY_ENDED;

  return state->acknowledged_time != 0 ? TC_URGENCY_ACKNOWLEDGED : TC_URGENCY_RINGING;
}

const char *
tc_urgency_get_icon_name (TcUrgency urgency)
{
  static const char *const icons[] = { "tc-acknowledged-symbolic", "tc-ended-symbolic",
                                       "tc-alert-symbolic" };

  return icons[urgency];
}

const char *
tc_urgency_get_css_class (TcUrgency urgency)
{
  static const char *const styles[] = { "acknowledged", "ended", "ringing" };

  return styles[urgency];
}

void
tc_widget_set_css_classes (GtkWidget *widget, const char *first, const char *second)
{
  const char *wanted[] = { first != NULL ? first : second, first != NULL ? second : NULL, NULL };
  g_auto (GStrv) present = gtk_widget_get_css_classes (widget);

  /* Restyling is dear, and most calls change nothing. */
  for (guint i = 0; present[i] != NULL; i++)
    if (!g_strv_contains (wanted, present[i]))
      gtk_widget_remove_css_class (widget, present[i]);
  for (guint i = 0; wanted[i] != NULL; i++)
    gtk_widget_add_css_class (widget, wanted[i]);
}

void
tc_label_set_text_or_hide (GtkLabel *label, const char *text)
{
  if (g_strcmp0 (gtk_label_get_text (label), text) != 0)
    gtk_label_set_text (label, text);
  gtk_widget_set_visible (GTK_WIDGET (label), !tc_text_is_empty (text));
}

void
tc_label_set_verdict (GtkLabel *label, const char *style, const char *text)
{
  tc_label_set_text_or_hide (label, text);
  tc_widget_set_css_classes (GTK_WIDGET (label), "verdict", style);
}

void
tc_image_set_icon_name (GtkImage *image, const char *name)
{
  if (g_strcmp0 (gtk_image_get_icon_name (image), name) != 0)
    gtk_image_set_from_icon_name (image, name);
}

void
tc_accessible_set_label (gpointer accessible, const char *name)
{
  gtk_accessible_update_property (accessible, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void
tc_drop_down_set_label (GtkDropDown *drop_down, const char *name)
{
  tc_accessible_set_label (drop_down, name);
  tc_accessible_set_label (gtk_widget_get_first_child (GTK_WIDGET (drop_down)), name);
}

void
tc_text_append_item (GString *text, const char *separator, const char *item)
{
  if (!tc_text_is_empty (item))
    g_string_append_printf (text, "%s%s", text->len > 0 ? separator : "", item);
}

void
tc_status_text_add_outcome (GString *lines, McpttOutcome outcome, const char *reason)
{
  static const char *const verdicts[] = {
    [MCPTT_OUTCOME_PENDING] = N_ ("Waiting for the server to confirm the end…"),
    [MCPTT_OUTCOME_PARTIAL] = N_ ("Partly done."),
    [MCPTT_OUTCOME_UNCONFIRMED] = N_ ("Accepted, not confirmed."),
    [MCPTT_OUTCOME_REFUSED] = N_ ("Refused."),
    [MCPTT_OUTCOME_NOT_AUTHORISED] = N_ ("Not sent."),
    [MCPTT_OUTCOME_FAILED] = N_ ("The request failed."),
  };

  if (verdicts[outcome] == NULL)
    return;

  tc_text_append_item (lines, "\n", _ (verdicts[outcome]));
  if (outcome != MCPTT_OUTCOME_UNCONFIRMED)
    tc_text_append_item (lines, " ", reason);
}

void
tc_status_text_add_unconfirmed (GString *lines, gint64 since)
{
  g_autofree char *clock = since != 0 ? tc_time_to_clock (since) : NULL;
  g_autofree char *line =
      clock != NULL ? g_strdup_printf (_ ("Not confirmed since %s."), clock) : NULL;

  tc_text_append_item (lines, "\n", line);
}

typedef struct
{
  TcRowNewFunc create;
  TcRowBindFunc bind;
  gpointer data;
} Rows;

static void
on_setup (GtkSignalListItemFactory *factory, GtkListItem *item, const Rows *rows)
{
  gtk_list_item_set_child (item, rows->create (rows->data));
  gtk_list_item_set_activatable (item, FALSE);
}

/* GTK 4.8 binds every row again whenever one above it comes or goes. */
static void
on_bind (GtkSignalListItemFactory *factory, GtkListItem *item, const Rows *rows)
{
  GtkWidget *row = gtk_list_item_get_child (item);
  gpointer shown = gtk_list_item_get_item (item);

  if (g_object_get_data (G_OBJECT (row), "shown") == shown)
    return;

  g_object_set_data_full (G_OBJECT (row), "shown", g_object_ref (shown), g_object_unref);
  rows->bind (row, NULL);
  rows->bind (row, shown);
}

void
tc_list_view_set_row_factory (GtkListView *list, TcRowNewFunc create, TcRowBindFunc bind,
                              gpointer data)
{
  g_autoptr (GtkListItemFactory) factory = gtk_signal_list_item_factory_new ();
  Rows *rows = g_new (Rows, 1);

  *rows = (Rows){ create, bind, data };
  g_object_set_data_full (G_OBJECT (factory), "rows", rows, g_free);
  g_signal_connect (factory, "setup", G_CALLBACK (on_setup), rows);
  g_signal_connect (factory, "bind", G_CALLBACK (on_bind), rows);
  gtk_list_view_set_factory (list, factory);
}
