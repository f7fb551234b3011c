/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/alert-card.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/program.h"
#include "base/text.h"
#include "base/time-text.h"
#include "console/common/urgency.h"
#include "console/common/widgets.h"
#include "console/live/alert-popover.h"
#include "console/live/status-text.h"
#include "mcptt/uri.h"

struct _TcAlertCard
{
  GtkBox parent_instance;

  GtkImage *icon;
  GtkLabel *name;
  GtkLabel *stage;
  GtkLabel *elapsed;
  GtkLabel *origin;
  GtkLabel *place;
  GtkLabel *position;
  GtkLabel *caveats;
  GtkWidget *buttons;
  GtkWidget *acknowledge;
  GtkWidget *cancel;
  GtkMenuButton *more;

  TcDesk *desk;
  TcIncident *incident;
  guint clock;
  gboolean has_left_group;
  guint revision; /* of the account's documents, as shown */
};

G_DEFINE_FINAL_TYPE (TcAlertCard, tc_alert_card, GTK_TYPE_BOX)

static void
update_clocks (TcAlertCard *self)
{
  const TcIncidentState *state = tc_incident_get_state (self->incident);
  gint64 now = tc_clock_now ();
  g_autofree char *elapsed = tc_duration_to_text (
      (state->ended_time != 0 ? state->steady.ended : now) - state->steady.raised);
  g_autofree char *position = mcptt_position_describe (&state->position);
  g_autoptr (GString) text = g_string_new (position);

  if (state->position.fix == MCPTT_FIX_KNOWN)
    {
      g_autofree char *age = tc_duration_to_text (now - state->steady.fix);
      g_autofree char *words =
          g_strdup_printf (state->position.time != 0 ? _ ("fix %s old") : _ ("sent %s ago"), age);

      tc_text_append_item (text, " · ", words);
    }

  if (tc_incident_is_fix_stale (self->incident))
    g_string_prepend (g_string_prepend (text, " "), _ ("OLD POSITION:"));
  tc_widget_set_css_classes (GTK_WIDGET (self->position), "numeric",
                             tc_incident_is_fix_stale (self->incident) ? "caveat" : NULL);

  tc_label_set_text_or_hide (self->elapsed, elapsed);
  tc_label_set_text_or_hide (self->position, text->str);
}

static const char *
describe_call (TcAlertCard *self, const TcIncidentState *state)
{
  static const char *const calls[] = { NULL, N_ ("IMMINENT PERIL CALL"), N_ ("EMERGENCY CALL") };
  TcGroup *group = tc_board_find_group (tc_desk_get_board (self->desk), state->group);

  if (state->lacks_alert && state->call == MCPTT_PRIORITY_EMERGENCY && group != NULL
      && mcptt_uri_equal (tc_group_get_state (group)->starter, state->user))
    return _ ("Started a GROUP EMERGENCY");

  return state->call != MCPTT_PRIORITY_NORMAL ? _ (calls[state->call]) : NULL;
}

static char *
describe_stage (TcAlertCard *self, const TcIncidentState *state)
{
  GString *text = g_string_new (NULL);

  if (state->stage != TC_INCIDENT_ACTIVE && state->ended_by != NULL)
    g_string_printf (text, _ ("Ended by %s"), state->ended_by);
  else if (state->stage != TC_INCIDENT_ACTIVE)
    g_string_assign (text, _ ("Ended"));
  else if (state->withdrawn)
    g_string_assign (text, _ ("Withdrawn"));
  else if (state->off_network == TC_OFF_NETWORK_LOST && !state->on_network)
    g_string_assign (text, _ ("Contact lost"));
  else if (state->acknowledged_time != 0)
    g_string_assign (text, _ ("Acknowledged, still active"));
  else if (!state->lacks_alert)
    g_string_assign (text, _ ("ALERT"));

  tc_text_append_item (text, " · ", describe_call (self, state));
  if (state->escalated)
    tc_text_append_item (text, " · ", _ ("OVERDUE"));
  if (state->repeats > 0)
    {
      g_autofree char *count = g_strdup_printf (
          ngettext ("raised %u time", "raised %u times", state->repeats + 1), state->repeats + 1);

      tc_text_append_item (text, " · ", count);
    }

  return g_string_free (text, FALSE);
}

static void
add_times (GString *lines, const TcIncidentState *state)
{
  g_autofree char *pressed = state->late ? tc_time_to_clock (state->last_time) : NULL;
  g_autofree char *older =
      state->older_fix_time != 0 ? tc_time_to_clock (state->older_fix_time) : NULL;
  g_autofree char *late =
      pressed != NULL ? g_strdup_printf (_ ("Delivered late: it was raised at %s."), pressed)
                      : NULL;
  g_autofree char *stored =
      older != NULL
          ? g_strdup_printf (_ ("The radio has since sent an older position, dated %s."), older)
          : NULL;

  tc_text_append_item (lines, "\n", late);
  tc_text_append_item (lines, "\n", stored);
}

static const char *
describe_source (const TcIncidentState *state)
{
  if (!state->on_network)
    return _ ("Off-network, and unauthenticated.");
  if (state->position.fix == MCPTT_FIX_KNOWN && state->position_via == TC_VIA_OFF_NETWORK)
    return _ ("The position came off-network, and is unauthenticated.");

  return state->off_network == TC_OFF_NETWORK_HEARD ? _ ("Also heard off-network.") : NULL;
}

static void
add_locating (GString *lines, const TcIncidentState *state)
{
  if (state->locate_outcome == MCPTT_OUTCOME_PENDING)
    tc_text_append_item (lines, "\n", _ ("Asking for a fresh position…"));
  else if (state->locate_outcome > MCPTT_OUTCOME_CONFIRMED)
    {
      tc_text_append_item (lines, "\n", _ ("Not located."));
      tc_text_append_item (lines, " ", state->locate_reason);
    }

  if (state->tracked)
    tc_text_append_item (lines, "\n", _ ("Tracking."));
}

static void
update_heading (TcAlertCard *self, const TcIncidentState *state)
{
  TcUrgency urgency = tc_urgency_for_incident (self->incident);
  g_autofree char *alias = state->alias != NULL ? mcptt_uri_get_user (state->alias) : NULL;
  const char *alias_name = tc_account_get_user_name (&tc_desk_get_config (self->desk)->account,
                                                     state->alias, state->group);
  g_autoptr (GString) name =
      g_string_new (state->identified || state->lacks_alert ? tc_incident_get_title (self->incident)
                                                            : _ ("Unidentified alert"));
  g_autofree char *stage = describe_stage (self, state);

  tc_text_append_item (name, " · ", alias_name != NULL ? alias_name : alias);
  tc_label_set_text_or_hide (self->name, name->str);
  tc_label_set_text_or_hide (self->stage, stage);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->name), state->user);
  gtk_image_set_from_icon_name (self->icon, tc_urgency_get_icon_name (urgency));
  tc_widget_set_css_classes (GTK_WIDGET (self), tc_urgency_get_css_class (urgency),
                             state->escalated ? "overdue" : NULL);

  tc_text_append_item (name, ", ", stage);
  tc_accessible_set_label (self, name->str);
  tc_accessible_set_label (gtk_widget_get_parent (GTK_WIDGET (self)), name->str);
}

/* The profile or an area has taken the desk out of the alert's group. */
static gboolean
has_left_group (TcAlertCard *self)
{
  const TcIncidentState *state = tc_incident_get_state (self->incident);
  TcClient *client = tc_desk_get_client (self->desk);

  return client != NULL && state->on_network && state->identified
         && state->kind == MCPTT_ALERT_GROUP
         && !mcptt_uris_contain (tc_link_get_groups (tc_client_get_link (client)), state->group);
}

static void
update (TcAlertCard *self)
{
  const TcIncidentState *state = tc_incident_get_state (self->incident);
  const char *obstacle = tc_desk_check_cancel (self->desk, self->incident);
  g_autofree char *place =
      tc_incident_describe_place (self->incident, tc_desk_get_config (self->desk)->map);
  g_autofree char *street = tc_address_describe (&state->address);
  g_autoptr (GString) where = g_string_new (street);
  g_autoptr (GString) origin = g_string_new (NULL);
  g_autoptr (GString) caveats = g_string_new (NULL);

  if (state->problem != NULL && state->user != NULL)
    tc_text_append_item (origin, " · ", tc_incident_get_title (self->incident));
  if (state->kind != MCPTT_ALERT_GROUP)
    tc_text_append_item (origin, " · ", tc_alert_kind_get_label (state->kind));
  else
    tc_text_append_item (origin, " · ",
                         state->group_name != NULL ? state->group_name : state->group);
  tc_text_append_item (origin, " · ", state->org);
  tc_text_append_item (caveats, "\n", state->info);
  add_times (caveats, state);

  self->has_left_group = has_left_group (self);
  if (state->stage == TC_INCIDENT_ACTIVE)
    {
      if (self->has_left_group)
        tc_text_append_item (
            caveats, "\n",
            _ ("This is not one of this desk’s groups, so the alert’s end may not be heard."));
      if (state->withdrawn)
        tc_text_append_item (caveats, "\n",
                             _ ("It is cancelled, or no longer addressed to this desk. The "
                                "emergency may not be over."));
      tc_text_append_item (caveats, "\n", state->problem);
      tc_text_append_item (caveats, "\n", describe_source (state));
      tc_status_text_add_unconfirmed (caveats, state->unconfirmed_since);
      tc_status_text_add_outcome (caveats, state->cancel_outcome, state->cancel_reason);
      tc_text_append_item (caveats, "\n", obstacle);
      add_locating (caveats, state);
    }
  else
    tc_text_append_item (caveats, "\n", _ ("It ended before anybody here acknowledged it."));

  self->revision = tc_desk_get_config (self->desk)->account.revision;
  update_heading (self, state);
  update_clocks (self);
  tc_label_set_text_or_hide (self->origin, origin->str);
  tc_text_append_item (where, " · ", place);
  tc_label_set_text_or_hide (self->place, where->str);
  tc_label_set_text_or_hide (self->caveats, caveats->str);

  gtk_widget_set_visible (self->acknowledge, state->acknowledged_time == 0);
  gtk_widget_set_visible (self->cancel, !state->lacks_alert && state->kind == MCPTT_ALERT_GROUP);
  gtk_widget_set_sensitive (self->cancel,
                            obstacle == NULL && state->cancel_outcome != MCPTT_OUTCOME_PENDING);
  gtk_widget_set_tooltip_text (self->cancel, obstacle);
}

/* A right may have come or gone. An open menu would go on offering the old ones. */
static void
follow_documents (TcAlertCard *self)
{
  if (self->incident == NULL
      || (self->revision == tc_desk_get_config (self->desk)->account.revision
          && self->has_left_group == has_left_group (self)))
    return;

  gtk_menu_button_popdown (self->more);
  update (self);
}

static gboolean
on_tick (gpointer data)
{
  TcAlertCard *self = data;

  if (self->incident != NULL)
    update_clocks (self);

  return G_SOURCE_CONTINUE;
}

static void
activate (TcAlertCard *self, const char *action)
{
  gtk_widget_activate_action (GTK_WIDGET (self), action, "x", tc_alert_card_get_id (self));
}

static void
on_acknowledge (TcAlertCard *self)
{
  activate (self, "win.acknowledge");
}

static void
on_cancel (TcAlertCard *self)
{
  activate (self, "win.cancel");
}

/* The popover is made on demand, since there may be hundreds of cards. */
static void
create_popover (GtkMenuButton *button, gpointer data)
{
  TcAlertCard *self = data;
  g_autoptr (GtkWidget) popover = tc_alert_popover_new (self->desk, self->incident);

  gtk_menu_button_set_popover (button, popover);
}

GtkWidget *
tc_alert_card_new (TcDesk *desk)
{
  TcAlertCard *self = g_object_new (TC_TYPE_ALERT_CARD, NULL);

  self->desk = desk;
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (follow_documents), self,
                           G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}

void
tc_alert_card_set_incident (TcAlertCard *self, TcIncident *incident)
{
  if (self->incident != NULL)
    g_signal_handlers_disconnect_by_data (self->incident, self);
  g_set_object (&self->incident, incident);

  /* This also ends a press that began while the card showed somebody else. */
  gtk_widget_set_sensitive (self->buttons, incident != NULL);
  gtk_menu_button_popdown (self->more);

  if (incident != NULL)
    {
      g_signal_connect_object (incident, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
      update (self);
    }
}

gint64
tc_alert_card_get_id (TcAlertCard *self)
{
  return self->incident != NULL ? tc_incident_get_state (self->incident)->id : 0;
}

static void
tc_alert_card_map (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (tc_alert_card_parent_class)->map (widget);

  TC_ALERT_CARD (widget)->clock = g_timeout_add_seconds (1, on_tick, widget);
}

static void
tc_alert_card_unmap (GtkWidget *widget)
{
  g_clear_handle_id (&TC_ALERT_CARD (widget)->clock, g_source_remove);

  GTK_WIDGET_CLASS (tc_alert_card_parent_class)->unmap (widget);
}

static void
tc_alert_card_dispose (GObject *object)
{
  g_clear_object (&TC_ALERT_CARD (object)->incident);

  G_OBJECT_CLASS (tc_alert_card_parent_class)->dispose (object);
}

static void
tc_alert_card_class_init (TcAlertCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_alert_card_dispose;
  widget_class->map = tc_alert_card_map;
  widget_class->unmap = tc_alert_card_unmap;

  gtk_widget_class_set_css_name (widget_class, "alertcard");
  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/alert-card.ui");
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, icon);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, name);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, stage);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, elapsed);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, origin);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, place);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, position);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, caveats);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, buttons);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, acknowledge);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, cancel);
  gtk_widget_class_bind_template_child (widget_class, TcAlertCard, more);
  gtk_widget_class_bind_template_callback (widget_class, on_acknowledge);
  gtk_widget_class_bind_template_callback (widget_class, on_cancel);
}

static void
tc_alert_card_init (TcAlertCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_menu_button_set_create_popup_func (self->more, create_popover, self, NULL);
}
