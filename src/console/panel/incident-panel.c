/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/panel/incident-panel.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/incident-text.h"
#include "console/common/outcome-buttons.h"
#include "console/common/urgency.h"
#include "console/common/widgets.h"
#include "console/panel/alert-popover.h"
#include "console/panel/checklist.h"
#include "console/panel/incident-log.h"
#include "console/panel/nearest-units.h"
#include "console/panel/owner-bar.h"

#define LONGEST_NAME 120

struct _TcIncidentPanel
{
  GtkBox parent_instance;

  GtkWidget *placeholder;
  GtkWidget *content;
  GtkWidget *head;
  GtkImage *icon;
  GtkLabel *name;
  GtkLabel *elapsed;
  GtkLabel *number;
  GtkWidget *acknowledge;
  GtkWidget *cancel;
  GtkMenuButton *more;
  TcTalkBar *talk;
  GtkScrolledWindow *scroller;
  GtkLabel *stage;
  GtkLabel *origin;
  GtkLabel *place;
  GtkLabel *position;
  GtkLabel *caveats;
  TcOwnerBar *owner;
  GtkWidget *outcome_part;
  TcOutcomeButtons *outcome;
  TcNearestUnits *units;
  GtkLabel *checklist_problem;
  TcChecklist *checklist;
  TcIncidentLog *log;
  GtkEditable *note;

  TcDesk *desk;
  TcIncident *incident;
  guint revision; /* of the account's documents, as shown */
};

G_DEFINE_FINAL_TYPE (TcIncidentPanel, tc_incident_panel, GTK_TYPE_BOX)

static gint64
get_id (TcIncidentPanel *self)
{
  return self->incident != NULL ? tc_incident_get_state (self->incident)->id : 0;
}

static void
update_clocks (GtkWidget *widget)
{
  TcIncidentPanel *self = TC_INCIDENT_PANEL (widget);
  g_autofree char *elapsed = NULL;
  g_autofree char *position = NULL;

  if (self->incident == NULL)
    return;

  elapsed = tc_incident_text_elapsed (self->incident);
  position = tc_incident_text_position (self->incident);
  tc_label_set_text_or_hide (self->elapsed, elapsed);
  tc_label_set_text_or_hide (self->position, position);
}

static void
update_head (TcIncidentPanel *self, const TcIncidentState *state)
{
  TcUrgency urgency = tc_urgency_for_incident (self->incident);
  g_autofree char *whole_name = tc_incident_text_name (self->incident, self->desk);
  g_autofree char *name = tc_text_shorten (whole_name, LONGEST_NAME);
  g_autofree char *number =
      g_strdup_printf ("#%" G_GINT64_FORMAT, tc_incident_get_number (self->incident));

  tc_label_set_text_or_hide (self->name, name);
  /* In a room, this desk's own number would be taken for the room's. */
  tc_label_set_text_or_hide (
      self->number,
      state->room.number != 0 || tc_desk_get_room (self->desk) == NULL ? number : "#…");
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->name), state->user);
  tc_image_set_icon_name (self->icon, tc_urgency_get_icon_name (urgency));
  tc_widget_set_css_classes (self->head, "head", tc_urgency_get_css_class (urgency));
}

static void
update_facts (TcIncidentPanel *self, const TcIncidentState *state)
{
  g_autofree char *stage = tc_incident_text_stage (self->incident, self->desk);
  g_autofree char *caveats = tc_incident_text_caveats (self->incident, self->desk);
  g_autofree char *district =
      tc_incident_describe_place (self->incident, tc_desk_get_config (self->desk)->map);
  g_autofree char *street = tc_address_describe (&state->address);
  g_autoptr (GString) place = g_string_new (street);
  g_autoptr (GString) origin = g_string_new (NULL);

  if (state->problem != NULL && state->user != NULL)
    tc_text_append_item (origin, " · ", tc_incident_get_title (self->incident));
  tc_text_append_item (origin, " · ", tc_incident_text_group (self->incident));
  tc_text_append_item (origin, " · ", state->org);
  tc_text_append_item (place, " · ", district);

  tc_label_set_text_or_hide (self->stage, stage);
  tc_label_set_text_or_hide (self->origin, origin->str);
  tc_label_set_text_or_hide (self->place, place->str);
  tc_label_set_text_or_hide (self->caveats, caveats);
}

static void
update_buttons (TcIncidentPanel *self, const TcIncidentState *state)
{
  const char *obstacle = tc_desk_check_cancel (self->desk, self->incident);

  gtk_widget_set_sensitive (self->acknowledge, state->acknowledged_time == 0);
  tc_widget_set_css_classes (self->acknowledge, "text-button",
                             state->acknowledged_time == 0 ? "suggested-action" : NULL);
  gtk_widget_set_sensitive (self->cancel,
                            obstacle == NULL && state->cancel_outcome != MCPTT_OUTCOME_PENDING);
  gtk_widget_set_tooltip_text (self->cancel, obstacle);

  /* They appear where other buttons have just been. */
  if (state->awaits_outcome && !gtk_widget_get_visible (self->outcome_part))
    tc_widget_guard_against_slip (GTK_WIDGET (self->scroller));
  gtk_widget_set_visible (self->outcome_part, state->awaits_outcome);
  tc_outcome_buttons_show (self->outcome, self->desk, self->incident, TC_FINDING_NONE);
}

static void
update (TcIncidentPanel *self)
{
  const TcIncidentState *state = tc_incident_get_state (self->incident);

  update_head (self, state);
  update_facts (self, state);
  update_buttons (self, state);
  update_clocks (GTK_WIDGET (self));
  tc_owner_bar_show (self->owner, self->desk, self->incident);
  tc_nearest_units_show (self->units, self->desk, self->incident);
  tc_checklist_show (self->checklist, self->desk, self->incident);
}

/* A right may have come or gone. An open menu would go on offering the old ones. */
static void
on_link_changed (TcIncidentPanel *self)
{
  guint revision = tc_desk_get_config (self->desk)->account.revision;

  if (self->revision != revision)
    gtk_menu_button_popdown (self->more);
  self->revision = revision;
  if (self->incident != NULL)
    update (self);
}

static void
on_acknowledge (TcIncidentPanel *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.acknowledge", "x", get_id (self));
}

static void
on_cancel (TcIncidentPanel *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.cancel", "x", get_id (self));
}

static void
on_add_note (TcIncidentPanel *self)
{
  g_autofree char *text = g_strstrip (g_strdup (gtk_editable_get_text (self->note)));

  if (*text != '\0' && self->incident != NULL)
    tc_desk_add_note (self->desk, self->incident, text);
  gtk_editable_set_text (self->note, "");
}

static void
create_popover (GtkMenuButton *button, gpointer data)
{
  TcIncidentPanel *self = data;
  g_autoptr (GtkWidget) popover =
      self->incident != NULL ? tc_alert_popover_new (self->desk, self->incident) : NULL;

  gtk_menu_button_set_popover (button, popover);
}

/* A half-written note is neither lost nor given to the next incident. It waits with its own, or
 * goes on record as it is if that has left the board. */
static void
put_note_away (TcIncidentPanel *self)
{
  if (tc_board_find_incident (tc_desk_get_board (self->desk), get_id (self)) == NULL)
    on_add_note (self);

  g_object_set_data_full (G_OBJECT (self->incident), "draft-note",
                          g_strdup (gtk_editable_get_text (self->note)), g_free);
}

/* An ad hoc group is none of the desk's, so its caller can only be called back. */
static void
choose_call (TcIncidentPanel *self)
{
  const TcIncidentState *state =
      self->incident != NULL ? tc_incident_get_state (self->incident) : NULL;

  tc_talk_bar_set_parties (self->talk,
                           state != NULL && state->kind == MCPTT_ALERT_GROUP ? state->group : NULL,
                           state != NULL ? state->user : NULL);
}

TcTalkBar *
tc_incident_panel_get_talk_bar (TcIncidentPanel *self)
{
  return self->talk;
}

void
tc_incident_panel_set_incident (TcIncidentPanel *self, TcIncident *incident)
{
  const char *draft =
      incident != NULL ? g_object_get_data (G_OBJECT (incident), "draft-note") : NULL;

  if (incident == self->incident)
    return;

  if (self->incident != NULL)
    {
      put_note_away (self);
      g_signal_handlers_disconnect_by_data (self->incident, self);
      tc_widget_guard_against_slip (self->content);
    }

  /* Being insensitive for a moment ends a press that began on somebody else. */
  gtk_menu_button_popdown (self->more);
  tc_widget_drop_focus (GTK_WIDGET (self));
  gtk_widget_set_sensitive (self->content, FALSE);
  g_set_object (&self->incident, incident);

  gtk_widget_set_sensitive (self->content, incident != NULL);
  gtk_widget_set_visible (self->content, incident != NULL);
  gtk_widget_set_visible (self->placeholder, incident == NULL);
  gtk_editable_set_text (self->note, draft != NULL ? draft : "");
  gtk_adjustment_set_value (gtk_scrolled_window_get_vadjustment (self->scroller), 0);
  tc_incident_log_set_incident (self->log, get_id (self));
  choose_call (self);
  if (incident == NULL)
    return;

  g_signal_connect_object (incident, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

void
tc_incident_panel_focus (TcIncidentPanel *self, TcPanelPart part)
{
  if (self->incident == NULL)
    return;

  if (part == TC_PANEL_CHECKLIST)
    tc_checklist_focus (self->checklist);
  else if (part == TC_PANEL_UNITS)
    tc_nearest_units_focus (self->units);
  else if (part == TC_PANEL_NOTE)
    gtk_entry_grab_focus_without_selecting (GTK_ENTRY (self->note));
  else if (gtk_widget_get_visible (self->outcome_part))
    gtk_widget_grab_focus (gtk_widget_get_first_child (GTK_WIDGET (self->outcome)));

  gtk_window_set_focus_visible (GTK_WINDOW (gtk_widget_get_root (GTK_WIDGET (self))), TRUE);
}

void
tc_incident_panel_set_history (TcIncidentPanel *self, TcHistory *history)
{
  self->desk = g_object_ref (tc_history_get_desk (history));
  tc_talk_bar_set_desk (self->talk, self->desk);
  tc_incident_log_set_history (self->log, history);
  tc_label_set_text_or_hide (self->checklist_problem,
                             tc_desk_get_config (self->desk)->procedures_problem);
  g_signal_connect_object (self->desk, "link-changed", G_CALLBACK (on_link_changed), self,
                           G_CONNECT_SWAPPED);
}

static void
tc_incident_panel_dispose (GObject *object)
{
  TcIncidentPanel *self = TC_INCIDENT_PANEL (object);

  g_clear_object (&self->incident);
  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_incident_panel_parent_class)->dispose (object);
}

static void
tc_incident_panel_class_init (TcIncidentPanelClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_incident_panel_dispose;

  g_type_ensure (TC_TYPE_CHECKLIST);
  g_type_ensure (TC_TYPE_INCIDENT_LOG);
  g_type_ensure (TC_TYPE_NEAREST_UNITS);
  g_type_ensure (TC_TYPE_OUTCOME_BUTTONS);
  g_type_ensure (TC_TYPE_OWNER_BAR);
  g_type_ensure (TC_TYPE_TALK_BAR);

  gtk_widget_class_set_css_name (widget_class, "incidentpanel");
  gtk_widget_class_set_template_from_resource (widget_class,
                                               TC_RESOURCES "panel/incident-panel.ui");
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, placeholder);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, content);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, head);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, icon);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, name);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, elapsed);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, number);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, acknowledge);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, cancel);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, more);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, talk);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, scroller);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, stage);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, origin);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, place);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, position);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, caveats);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, owner);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, outcome_part);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, outcome);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, units);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, checklist_problem);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, checklist);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, log);
  gtk_widget_class_bind_template_child (widget_class, TcIncidentPanel, note);
  gtk_widget_class_bind_template_callback (widget_class, on_acknowledge);
  gtk_widget_class_bind_template_callback (widget_class, on_cancel);
  gtk_widget_class_bind_template_callback (widget_class, on_add_note);
}

static void
tc_incident_panel_init (TcIncidentPanel *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_menu_button_set_create_popup_func (self->more, create_popover, self, NULL);
  tc_widget_call_each_second (GTK_WIDGET (self), update_clocks);
}
