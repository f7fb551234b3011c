/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/alert-row.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/incident-text.h"
#include "console/common/urgency.h"
#include "console/common/widgets.h"

/* A name of any sensible length is whole. One from the network must not fill the list. */
#define LONGEST_NAME 120

struct _TcAlertRow
{
  GtkBox parent_instance;

  GtkImage *icon;
  GtkLabel *name;
  GtkLabel *elapsed;
  GtkLabel *stage;
  GtkLabel *owner;
  GtkLabel *where;
  GtkWidget *acknowledge;

  TcDesk *desk;
  TcIncident *incident;
};

G_DEFINE_FINAL_TYPE (TcAlertRow, tc_alert_row, GTK_TYPE_BOX)

/* The one thing about it that matters most. The panel says the rest. */
static const char *
get_short_stage (const TcIncidentState *state)
{
  if (state->stage != TC_INCIDENT_ACTIVE)
    return state->acknowledged_time == 0 ? _ ("ENDED") : _ ("Ended");
  if (state->escalated)
    return _ ("OVERDUE");
  if (state->acknowledged_time == 0 && state->lacks_alert)
    return state->call == MCPTT_PRIORITY_PERIL ? _ ("PERIL") : _ ("CALL");
  if (state->acknowledged_time == 0)
    return _ ("ALERT");
  if (state->untouched)
    return _ ("LEFT ALONE");
  if (state->withdrawn)
    return _ ("Withdrawn");
  if (state->off_network == TC_OFF_NETWORK_LOST && !state->on_network)
    return _ ("Contact lost");
  if (state->unconfirmed_since != 0 || state->cancel_outcome == MCPTT_OUTCOME_UNCONFIRMED)
    return _ ("Unconfirmed");

  return _ ("Active");
}

static void
update_clock (GtkWidget *widget)
{
  TcAlertRow *self = TC_ALERT_ROW (widget);
  const TcIncidentState *state;
  g_autoptr (GString) where = NULL;
  g_autofree char *elapsed = NULL;

  if (self->incident == NULL)
    return;

  state = tc_incident_get_state (self->incident);
  where = g_string_new (tc_incident_text_group (self->incident));
  if (state->position.fix != MCPTT_FIX_KNOWN)
    tc_text_append_item (where, " · ", _ ("No position"));
  else if (tc_incident_is_fix_stale (self->incident))
    tc_text_append_item (where, " · ", _ ("OLD"));
  tc_text_append_item (where, " · ",
                       state->address.street != NULL ? state->address.street
                                                     : state->address.locality);

  elapsed = tc_incident_text_elapsed (self->incident);
  tc_label_set_text_or_hide (self->elapsed, elapsed);
  tc_label_set_text_or_hide (self->where, where->str);
}

static void
update (TcAlertRow *self)
{
  const TcIncidentState *state = tc_incident_get_state (self->incident);
  TcUrgency urgency = tc_urgency_for_incident (self->incident);
  g_autofree char *whole_name = tc_incident_text_name (self->incident, self->desk);
  g_autofree char *name = tc_text_shorten (whole_name, LONGEST_NAME);
  g_autofree char *stage = tc_incident_text_stage (self->incident, self->desk);
  g_autofree char *spoken = g_strjoin (", ", name, stage, state->room.owner, NULL);

  tc_label_set_text_or_hide (self->name, name);
  tc_label_set_text_or_hide (self->stage, get_short_stage (state));
  tc_label_set_text_or_hide (self->owner, state->acknowledged_time != 0 ? state->room.owner : NULL);
  tc_image_set_icon_name (self->icon, tc_urgency_get_icon_name (urgency));
  tc_widget_set_css_classes (GTK_WIDGET (self), tc_urgency_get_css_class (urgency),
                             state->escalated || state->untouched ? "overdue" : NULL);
  tc_accessible_set_label (gtk_widget_get_parent (GTK_WIDGET (self)), spoken);
  gtk_widget_set_visible (self->acknowledge, state->acknowledged_time == 0);
  update_clock (GTK_WIDGET (self));
}

static void
on_acknowledge (TcAlertRow *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.acknowledge", "x",
                              tc_alert_row_get_id (self));
}

GtkWidget *
tc_alert_row_new (TcDesk *desk)
{
  TcAlertRow *self = g_object_new (TC_TYPE_ALERT_ROW, NULL);

  self->desk = desk;
  return GTK_WIDGET (self);
}

void
tc_alert_row_set_incident (TcAlertRow *self, TcIncident *incident)
{
  if (self->incident != NULL)
    g_signal_handlers_disconnect_by_data (self->incident, self);
  g_set_object (&self->incident, incident);

  /* This also ends a press that began while the row showed somebody else. */
  gtk_widget_set_sensitive (self->acknowledge, incident != NULL);

  if (incident != NULL)
    {
      g_signal_connect_object (incident, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
      update (self);
    }
}

gint64
tc_alert_row_get_id (TcAlertRow *self)
{
  return self->incident != NULL ? tc_incident_get_state (self->incident)->id : 0;
}

static void
tc_alert_row_dispose (GObject *object)
{
  TcAlertRow *self = TC_ALERT_ROW (object);

  g_clear_object (&self->incident);

  G_OBJECT_CLASS (tc_alert_row_parent_class)->dispose (object);
}

static void
tc_alert_row_class_init (TcAlertRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_alert_row_dispose;

  gtk_widget_class_set_css_name (widget_class, "alertrow");
  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/alert-row.ui");
  gtk_widget_class_bind_template_child (widget_class, TcAlertRow, icon);
  gtk_widget_class_bind_template_child (widget_class, TcAlertRow, name);
  gtk_widget_class_bind_template_child (widget_class, TcAlertRow, elapsed);
  gtk_widget_class_bind_template_child (widget_class, TcAlertRow, stage);
  gtk_widget_class_bind_template_child (widget_class, TcAlertRow, owner);
  gtk_widget_class_bind_template_child (widget_class, TcAlertRow, where);
  gtk_widget_class_bind_template_child (widget_class, TcAlertRow, acknowledge);
  gtk_widget_class_bind_template_callback (widget_class, on_acknowledge);
}

static void
tc_alert_row_init (TcAlertRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  tc_widget_call_each_second (GTK_WIDGET (self), update_clock);
}
