/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/panel/nearest-units.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "base/time-text.h"
#include "console/common/status-text.h"
#include "console/common/widgets.h"
#include "geo/places.h"

#define N_ROWS 3

typedef struct
{
  TcNearestUnits *owner;
  GtkWidget *box;
  GtkLabel *name;
  GtkLabel *way;
  GtkButton *send;
  TcUnit *unit;
} Row;

struct _TcNearestUnits
{
  GtkBox parent_instance;

  GtkWidget *ask;
  GtkBox *rows;
  GtkLabel *remark;
  GtkLabel *sent;

  Row nearest[N_ROWS];
  TcDesk *desk;
  TcIncident *incident;
};

G_DEFINE_FINAL_TYPE (TcNearestUnits, tc_nearest_units, GTK_TYPE_BOX)

/* @unit may be NULL. */
static void
show_row (Row *row, TcUnit *unit, const TcIncidentState *caller)
{
  const TcUnitState *state = unit != NULL ? tc_unit_get_state (unit) : NULL;
  g_autofree char *way = NULL;
  g_autofree char *age = NULL;
  g_autofree char *text = NULL;
  g_autofree char *action = NULL;
  TcIncident *assignment;
  gboolean is_sent;

  /* A click or a key that was meant for one unit must not send another. */
  if (row->unit != NULL && row->unit != unit)
    {
      tc_widget_drop_focus (row->box);
      tc_widget_guard_against_slip (row->box);
    }

  g_set_object (&row->unit, unit);
  gtk_widget_set_visible (row->box, unit != NULL);
  if (state == NULL)
    return;

  is_sent = tc_steps_find (caller->units_sent, state->id) != NULL;
  way = tc_places_describe_way (&caller->position, &state->position);
  age = tc_status_text_describe_age (&state->position, state->steady.fix);
  text = g_strjoin (" · ", way, age, tc_unit_is_fix_stale (unit) ? _ ("OLD") : NULL, NULL);
  action = g_strdup_printf (_ ("Send %s"), tc_unit_get_title (unit));

  assignment = tc_unit_find_assignment (unit, tc_desk_get_board (row->owner->desk));
  if (assignment != NULL && !is_sent)
    {
      g_autofree char *busy =
          g_strdup_printf (_ ("Already sent to %s"), tc_incident_get_title (assignment));
      g_autofree char *whereabouts = text;

      text = g_strjoin ("\n", whereabouts, busy, NULL);
    }

  tc_label_set_text_or_hide (row->name, tc_unit_get_title (unit));
  tc_label_set_text_or_hide (row->way, text);
  tc_accessible_set_label (row->send, action);
  if (is_sent)
    tc_widget_drop_focus (row->box);
  gtk_widget_set_sensitive (GTK_WIDGET (row->send), !is_sent);
}

static const char *
explain (TcNearestUnits *self, guint count)
{
  const char *denial =
      tc_account_check_right (&tc_desk_get_config (self->desk)->account, MCPTT_RIGHT_LOCATE);

  gtk_widget_set_sensitive (self->ask, denial == NULL);
  if (denial != NULL)
    return denial;
  if (tc_incident_get_state (self->incident)->position.fix != MCPTT_FIX_KNOWN)
    return _ ("Without the caller’s position, nobody can be called near.");

  return count == 0 ? _ ("No free unit has told its position.") : NULL;
}

static void
show_sent (TcNearestUnits *self, const GArray *units)
{
  g_autoptr (GString) lines = g_string_new (NULL);

  for (guint i = 0; units != NULL && i < units->len; i++)
    {
      const TcStepTaken *unit = &g_array_index (units, TcStepTaken, i);
      g_autofree char *clock = tc_time_to_clock (unit->time);
      g_autofree char *line = g_strdup_printf (_ ("%s was sent at %s"), unit->label, clock);

      tc_text_append_item (lines, "\n", line);
    }

  tc_label_set_text_or_hide (self->sent, lines->str);
}

static void
update (GtkWidget *widget)
{
  TcNearestUnits *self = TC_NEAREST_UNITS (widget);
  g_autoptr (GArray) nearest = NULL;

  if (self->incident == NULL)
    return;

  nearest = tc_roster_list_nearest (tc_desk_get_roster (self->desk), tc_desk_get_board (self->desk),
                                    self->incident, N_ROWS);
  for (guint i = 0; i < N_ROWS; i++)
    show_row (&self->nearest[i],
              i < nearest->len ? g_array_index (nearest, TcNearUnit, i).unit : NULL,
              tc_incident_get_state (self->incident));

  tc_label_set_text_or_hide (self->remark, explain (self, nearest->len));
  show_sent (self, tc_incident_get_state (self->incident)->units_sent);
}

static void
on_send (const Row *row)
{
  if (row->unit != NULL)
    tc_desk_record_unit_sent (row->owner->desk, row->owner->incident,
                              tc_unit_get_state (row->unit)->id);
}

void
tc_nearest_units_show (TcNearestUnits *self, TcDesk *desk, TcIncident *incident)
{
  self->desk = desk;
  g_set_object (&self->incident, incident);
  update (GTK_WIDGET (self));
}

void
tc_nearest_units_focus (TcNearestUnits *self)
{
  for (guint i = 0; i < N_ROWS; i++)
    if (self->nearest[i].unit != NULL && gtk_widget_grab_focus (GTK_WIDGET (self->nearest[i].send)))
      return;

  gtk_widget_grab_focus (self->ask);
}

static void
add_row (TcNearestUnits *self, Row *row)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource (TC_RESOURCES "panel/nearest-unit.ui");

  *row = (Row){ .owner = self,
                .box = GTK_WIDGET (gtk_builder_get_object (builder, "row")),
                .name = GTK_LABEL (gtk_builder_get_object (builder, "name")),
                .way = GTK_LABEL (gtk_builder_get_object (builder, "way")),
                .send = GTK_BUTTON (gtk_builder_get_object (builder, "send")) };
  g_signal_connect_swapped (row->send, "clicked", G_CALLBACK (on_send), row);
  gtk_box_append (self->rows, row->box);
}

static void
tc_nearest_units_dispose (GObject *object)
{
  TcNearestUnits *self = TC_NEAREST_UNITS (object);

  for (guint i = 0; i < N_ROWS; i++)
    g_clear_object (&self->nearest[i].unit);
  g_clear_object (&self->incident);

  G_OBJECT_CLASS (tc_nearest_units_parent_class)->dispose (object);
}

static void
tc_nearest_units_class_init (TcNearestUnitsClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_nearest_units_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "panel/nearest-units.ui");
  gtk_widget_class_bind_template_child (widget_class, TcNearestUnits, ask);
  gtk_widget_class_bind_template_child (widget_class, TcNearestUnits, rows);
  gtk_widget_class_bind_template_child (widget_class, TcNearestUnits, remark);
  gtk_widget_class_bind_template_child (widget_class, TcNearestUnits, sent);
}

static void
tc_nearest_units_init (TcNearestUnits *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (guint i = 0; i < N_ROWS; i++)
    add_row (self, &self->nearest[i]);
  tc_widget_call_each_second (GTK_WIDGET (self), update);
}
