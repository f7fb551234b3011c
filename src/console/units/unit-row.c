/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/units/unit-row.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "base/time-text.h"
#include "console/common/status-text.h"
#include "console/common/widgets.h"

struct _TcUnitRow
{
  GtkGrid parent_instance;

  GtkLabel *name;
  GtkLabel *groups;
  GtkLabel *phone;
  GtkLabel *position;
  GtkLabel *heard;
  GtkWidget *call;
  GtkWidget *show;
  GtkWidget *locate;

  TcDesk *desk;
  TcUnit *unit;
};

G_DEFINE_FINAL_TYPE (TcUnitRow, tc_unit_row, GTK_TYPE_GRID)

static void
update_position (GtkWidget *widget)
{
  TcUnitRow *self = TC_UNIT_ROW (widget);
  const TcUnitState *state = self->unit != NULL ? tc_unit_get_state (self->unit) : NULL;
  g_autoptr (GString) text = g_string_new (NULL);

  if (state == NULL)
    return;

  if (state->position.fix == MCPTT_FIX_KNOWN)
    {
      g_autofree char *where = mcptt_position_describe (&state->position);
      g_autofree char *age = tc_status_text_describe_age (&state->position, state->steady.fix);

      g_string_printf (text, "%s\n%s", where, age);
      tc_text_append_item (text, " · ", tc_unit_is_fix_stale (self->unit) ? _ ("OLD") : NULL);
    }

  if (state->locate_outcome == MCPTT_OUTCOME_PENDING)
    tc_text_append_item (text, " · ", _ ("Asking…"));
  else if (state->locate_outcome > MCPTT_OUTCOME_CONFIRMED)
    tc_text_append_item (text, "\n", state->locate_reason);

  tc_label_set_text_or_hide (self->position, text->len > 0 ? text->str : _ ("Not known"));
}

static void
update (TcUnitRow *self)
{
  const TcUnitState *state = tc_unit_get_state (self->unit);
  const char *denial =
      tc_account_check_right (&tc_desk_get_config (self->desk)->account, MCPTT_RIGHT_LOCATE);
  g_autofree char *heard = state->heard_time != 0 ? tc_time_to_clock (state->heard_time) : NULL;

  tc_label_set_text_or_hide (self->name, tc_unit_get_title (self->unit));
  tc_label_set_text_or_hide (self->groups, state->group_names);
  tc_label_set_text_or_hide (self->phone, state->phone != NULL ? state->phone : "–");
  tc_label_set_text_or_hide (self->heard, heard != NULL ? heard : _ ("Not yet"));
  tc_accessible_set_label (gtk_widget_get_parent (GTK_WIDGET (self)),
                           tc_unit_get_title (self->unit));
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->name), state->id);
  gtk_widget_set_visible (
      self->call, tc_call_setup_has_audio (&tc_desk_get_config (self->desk)->account.calls));
  gtk_widget_set_sensitive (self->show, state->position.fix == MCPTT_FIX_KNOWN);
  gtk_widget_set_sensitive (self->locate, denial == NULL);
  update_position (GTK_WIDGET (self));
}

static void
on_locate (TcUnitRow *self)
{
  if (tc_unit_get_state (self->unit)->locate_outcome != MCPTT_OUTCOME_PENDING)
    tc_desk_locate (self->desk, tc_unit_get_state (self->unit)->id, NULL);
}

static void
act_in_live (TcUnitRow *self, const char *action)
{
  gtk_widget_activate_action (GTK_WIDGET (self), action, "s", tc_unit_get_state (self->unit)->id);
  gtk_widget_activate_action (GTK_WIDGET (self), "win.live", NULL);
}

static void
on_call (TcUnitRow *self)
{
  act_in_live (self, "live.call");
}

static void
on_show (TcUnitRow *self)
{
  act_in_live (self, "live.show-unit");
}

GtkWidget *
tc_unit_row_new (TcDesk *desk)
{
  TcUnitRow *self = g_object_new (TC_TYPE_UNIT_ROW, NULL);

  self->desk = desk;
  return GTK_WIDGET (self);
}

void
tc_unit_row_set_unit (TcUnitRow *self, TcUnit *unit)
{
  if (self->unit != NULL)
    g_signal_handlers_disconnect_by_data (self->unit, self);
  g_set_object (&self->unit, unit);

  if (unit != NULL)
    {
      g_signal_connect_object (unit, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
      update (self);
    }
}

static void
tc_unit_row_dispose (GObject *object)
{
  TcUnitRow *self = TC_UNIT_ROW (object);

  g_clear_object (&self->unit);

  G_OBJECT_CLASS (tc_unit_row_parent_class)->dispose (object);
}

static void
tc_unit_row_class_init (TcUnitRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_unit_row_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "units/unit-row.ui");
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, name);
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, groups);
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, phone);
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, position);
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, heard);
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, call);
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, show);
  gtk_widget_class_bind_template_child (widget_class, TcUnitRow, locate);
  gtk_widget_class_bind_template_callback (widget_class, on_call);
  gtk_widget_class_bind_template_callback (widget_class, on_locate);
  gtk_widget_class_bind_template_callback (widget_class, on_show);
}

static void
tc_unit_row_init (TcUnitRow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  tc_widget_call_each_second (GTK_WIDGET (self), update_position);
}
