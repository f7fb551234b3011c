/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/group-row.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/common/refresh-throttle.h"
#include "console/common/status-text.h"
#include "console/common/widgets.h"
#include "console/voice/talk-bar.h"

struct _TcGroupRow
{
  GtkBox parent_instance;

  GtkToggleButton *choose;
  GtkLabel *name;
  GtkLabel *alerts;
  GtkWidget *state;
  GtkImage *state_icon;
  GtkLabel *state_label;
  GtkWidget *call;
  GtkWidget *end;
  GtkLabel *caveats;

  TcDesk *desk;
  TcAlertFilter *filter;
  TcGroup *group;
  guint count; /* of its active incidents, as shown */
};

G_DEFINE_FINAL_TYPE (TcGroupRow, tc_group_row, GTK_TYPE_BOX)

typedef struct
{
  const char *label;
  const char *icon;
  const char *style;
} Look;

static Look
get_look (const TcGroupState *state, guint count)
{
  if (mcptt_group_state_in_emergency (&state->protocol))
    return (Look){ _ ("EMERGENCY"), "tc-alert-symbolic", "emergency" };
  if (mcptt_group_state_in_peril (&state->protocol))
    return (Look){ _ ("IMMINENT PERIL"), "tc-alert-symbolic", "peril" };
  if (state->hearing == TC_HEARING_DEAF)
    return (Look){ _ ("Not listening"), "tc-fault-symbolic", "fault" };

  if (state->hearing == TC_HEARING_NOT_WANTED)
    return (Look){ _ ("Not affiliated") };

  return (Look){ count == 0 ? _ ("Normal") : NULL };
}

static void
update_call (TcGroupRow *self, const TcGroupState *state, GString *caveats)
{
  gboolean has_audio = tc_call_setup_has_audio (&tc_desk_get_config (self->desk)->account.calls);
  g_autofree char *action = g_strdup_printf (_ ("Talk on %s"), state->name);
  g_autofree char *call = has_audio ? tc_talk_describe (self->desk, state->id) : NULL;

  tc_text_append_item (caveats, "\n",
                       !has_audio && state->in_call ? _ ("Following the call. There is no audio.")
                                                    : call);
  gtk_widget_set_visible (self->call, has_audio && state->hearing != TC_HEARING_NOT_WANTED);
  gtk_widget_set_tooltip_text (self->call, action);
  tc_accessible_set_label (self->call, action);
}

static void
update (TcGroupRow *self)
{
  const TcGroupState *state = tc_group_get_state (self->group);
  gboolean in_emergency = mcptt_group_state_in_emergency (&state->protocol);
  gboolean is_raised = mcptt_group_state_is_raised (&state->protocol);
  const char *denial =
      tc_account_check_right (&tc_desk_get_config (self->desk)->account,
                              in_emergency ? MCPTT_RIGHT_END_EMERGENCY : MCPTT_RIGHT_END_PERIL);
  const char *action = in_emergency ? _ ("End Group Emergency…") : _ ("End Imminent Peril…");
  g_autoptr (GString) caveats = g_string_new (NULL);
  guint count = tc_board_count_in_group (tc_desk_get_board (self->desk), state->id);
  g_autofree char *alerts = g_strdup_printf (ngettext ("%u alert", "%u alerts", count), count);
  g_autofree char *number = g_strdup_printf ("%u", count);
  g_autofree char *choice = g_strdup_printf (_ ("Show only %s"), state->name);
  Look look = get_look (state, count);

  if (is_raised)
    tc_status_text_add_unconfirmed (caveats, state->unconfirmed_since);

  update_call (self, state, caveats);

  if (is_raised)
    {
      if (in_emergency && mcptt_group_state_in_peril (&state->protocol))
        tc_text_append_item (caveats, "\n", _ ("Imminent peril as well."));
      tc_status_text_add_outcome (caveats, state->end_outcome, state->end_reason);
      tc_text_append_item (caveats, "\n", denial);
    }

  tc_label_set_text_or_hide (self->name, state->name);
  tc_label_set_text_or_hide (self->state_label, look.label);
  gtk_widget_set_visible (self->state, look.label != NULL);
  self->count = count;
  tc_label_set_text_or_hide (self->alerts, count == 0 ? NULL : is_raised ? number : alerts);
  tc_accessible_set_label (self->alerts, alerts);
  tc_accessible_set_label (self->choose, choice);
  gtk_toggle_button_set_active (
      self->choose, g_strcmp0 (tc_alert_filter_get_group (self->filter), state->id) == 0);
  tc_label_set_text_or_hide (self->caveats, caveats->str);
  tc_widget_set_css_classes (self->state, "state", look.style);
  tc_accessible_set_label (gtk_widget_get_parent (GTK_WIDGET (self)), state->name);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->name), state->id);
  gtk_image_set_from_icon_name (self->state_icon, look.icon);
  gtk_widget_set_visible (GTK_WIDGET (self->state_icon), look.icon != NULL);

  gtk_widget_set_visible (self->end, is_raised);
  tc_accessible_set_label (self->end, action);
  gtk_widget_set_sensitive (self->end,
                            denial == NULL && state->end_outcome != MCPTT_OUTCOME_PENDING);
  gtk_widget_set_tooltip_text (self->end, denial != NULL ? denial : action);
}

static void
update_if_bound (TcGroupRow *self)
{
  if (self->group != NULL)
    update (self);
}

static void
follow_count (TcGroupRow *self)
{
  if (self->group != NULL
      && self->count
             != tc_board_count_in_group (tc_desk_get_board (self->desk),
                                         tc_group_get_state (self->group)->id))
    update (self);
}

static void
on_chosen (TcGroupRow *self)
{
  const char *id = tc_group_get_state (self->group)->id;

  tc_alert_filter_set_group (
      self->filter, g_strcmp0 (tc_alert_filter_get_group (self->filter), id) != 0 ? id : NULL);
}

static void
on_call (TcGroupRow *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "live.call", "s",
                              tc_group_get_state (self->group)->id);
}

static void
on_end (TcGroupRow *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.end-emergency", "s",
                              tc_group_get_state (self->group)->id);
}

GtkWidget *
tc_group_row_new (TcDesk *desk, TcAlertFilter *filter)
{
  TcGroupRow *self = g_object_new (TC_TYPE_GROUP_ROW, NULL);

  self->desk = desk;
  self->filter = filter;
  g_signal_connect_object (tc_refresh_throttle_get_for_board (tc_desk_get_board (desk)),
                           "follow-up", G_CALLBACK (follow_count), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_voice (desk), "changed", G_CALLBACK (update_if_bound), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (filter, "changed", G_CALLBACK (update_if_bound), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (update_if_bound), self,
                           G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}

void
tc_group_row_set_group (TcGroupRow *self, TcGroup *group)
{
  if (self->group != NULL)
    g_signal_handlers_disconnect_by_data (self->group, self);
  g_set_object (&self->group, group);

  if (group != NULL)
    {
      g_signal_connect_object (group, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
      update (self);
    }
}

static void
tc_group_row_dispose (GObject *object)
{
  g_clear_object (&TC_GROUP_ROW (object)->group);

  G_OBJECT_CLASS (tc_group_row_parent_class)->dispose (object);
}

static void
tc_group_row_class_init (TcGroupRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_group_row_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/group-row.ui");
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, name);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, choose);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, alerts);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, state);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, state_icon);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, state_label);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, call);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, end);
  gtk_widget_class_bind_template_child (widget_class, TcGroupRow, caveats);
  gtk_widget_class_bind_template_callback (widget_class, on_call);
  gtk_widget_class_bind_template_callback (widget_class, on_end);
  gtk_widget_class_bind_template_callback (widget_class, on_chosen);
}

static void
tc_group_row_init (TcGroupRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
