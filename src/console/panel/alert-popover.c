/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/panel/alert-popover.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "base/time-text.h"
#include "geo/position-text.h"

static void
add_fact (GString *facts, const char *label, const char *value)
{
  g_autofree char *line = value != NULL ? g_strdup_printf (_ ("%s: %s"), label, value) : NULL;

  tc_text_append_item (facts, "\n", line);
}

static void
show_facts (GtkLabel *label, const TcIncidentState *state)
{
  g_autofree char *raised = tc_time_to_clock (state->raised_time);
  g_autofree char *altitude =
      state->position.has_altitude ? g_strdup_printf (_ ("%d m"), state->position.altitude) : NULL;
  g_autoptr (GString) facts = g_string_new (NULL);

  add_fact (facts, _ ("User"), state->user);
  add_fact (facts, _ ("Group"), state->group);
  add_fact (facts, _ ("Functional alias"), state->alias);
  add_fact (facts, _ ("Altitude"), altitude);
  add_fact (facts, _ ("Raised"), raised);
  add_fact (facts, _ ("Acknowledged by"), state->acknowledged_by);
  gtk_label_set_text (label, facts->str);
}

static void
dismiss (GtkWidget *button)
{
  gtk_popover_popdown (GTK_POPOVER (gtk_widget_get_ancestor (button, GTK_TYPE_POPOVER)));
}

static void
on_copy (GtkButton *button)
{
  gdk_clipboard_set_text (gtk_widget_get_clipboard (GTK_WIDGET (button)),
                          gtk_button_get_label (button));
  dismiss (GTK_WIDGET (button));
}

static void
offer_copies (GtkBox *box, const McpttPosition *position)
{
  gtk_widget_set_visible (GTK_WIDGET (box), position->fix == MCPTT_FIX_KNOWN);

  for (TcNotation notation = 0; position->fix == MCPTT_FIX_KNOWN && notation <= TC_NOTATION_GEO_URI;
       notation++)
    {
      g_autofree char *text = tc_position_to_text (position, notation);
      GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "label", text, "has-frame", FALSE, NULL);

      g_signal_connect (button, "clicked", G_CALLBACK (on_copy), NULL);
      gtk_box_append (box, button);
    }
}

static GtkWidget *
bind_button (GtkBuilder *builder, const char *name, const char *action, gint64 id)
{
  GtkWidget *button = GTK_WIDGET (gtk_builder_get_object (builder, name));

  g_object_set (button, "action-target", g_variant_new_int64 (id), "action-name", action, NULL);
  g_signal_connect (button, "clicked", G_CALLBACK (dismiss), NULL);
  return button;
}

GtkWidget *
tc_alert_popover_new (TcDesk *desk, TcIncident *incident)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource (TC_RESOURCES "panel/alert-popover.ui");
  const TcIncidentState *state = tc_incident_get_state (incident);
  GtkWidget *locating = GTK_WIDGET (gtk_builder_get_object (builder, "locating"));
  const char *denial =
      tc_account_check_right (&tc_desk_get_config (desk)->account, MCPTT_RIGHT_LOCATE);

  show_facts (GTK_LABEL (gtk_builder_get_object (builder, "facts")), state);
  offer_copies (GTK_BOX (gtk_builder_get_object (builder, "copying")), &state->position);

  bind_button (builder, "details", "win.details", state->id);
  bind_button (builder, "locate", "live.locate", state->id);
  gtk_button_set_label (GTK_BUTTON (bind_button (builder, "track", "live.track", state->id)),
                        state->tracking == TC_TRACKING_ON ? _ ("Stop Tracking")
                                                          : _ ("Keep Tracking"));
  if (tc_desk_get_room (desk) != NULL)
    gtk_button_set_label (GTK_BUTTON (gtk_builder_get_object (builder, "close")),
                          _ ("Close in This Room…"));
  gtk_widget_set_visible (bind_button (builder, "close", "win.close-alert", state->id),
                          state->stage == TC_INCIDENT_ACTIVE);

  gtk_widget_set_visible (locating, state->stage == TC_INCIDENT_ACTIVE && state->identified);
  gtk_widget_set_sensitive (locating, denial == NULL);
  gtk_widget_set_tooltip_text (locating, denial);
  return GTK_WIDGET (g_object_ref (gtk_builder_get_object (builder, "popover")));
}
