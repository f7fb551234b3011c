/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/units/unit.h"

#include "base/clock.h"

struct _TcUnit
{
  GObject parent_instance;
  TcUnitState state;
};

G_DEFINE_FINAL_TYPE (TcUnit, tc_unit, G_TYPE_OBJECT)

static guint changed_signal;

TcUnit *
tc_unit_new (const char *id)
{
  TcUnit *self = g_object_new (TC_TYPE_UNIT, NULL);

  self->state.id = g_strdup (id);
  return self;
}

const TcUnitState *
tc_unit_get_state (TcUnit *self)
{
  return &self->state;
}

const char *
tc_unit_get_title (TcUnit *self)
{
  return self->state.name != NULL ? self->state.name : self->state.id;
}

gboolean
tc_unit_is_fix_stale (TcUnit *self)
{
  return tc_clock_now () - self->state.steady.fix >= TC_STALE_FIX_AGE;
}

gboolean
tc_unit_is_in_danger (TcUnit *self, TcBoard *board)
{
  const TcUnitState *state = tc_unit_get_state (self);

  for (guint i = 0; i < state->groups->len; i++)
    if (tc_board_find_active (board, state->groups->pdata[i], state->id) != NULL)
      return TRUE;

  return tc_board_find_active (board, NULL, state->id) != NULL;
}

static TcIncident *
find_assignment (TcUnit *self, TcBoard *board, guint from, guint to)
{
  for (guint i = from; i < to; i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (tc_board_get_incidents (board), i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (tc_steps_find (state->units_sent, self->state.id) != NULL)
        return tc_board_find_incident (board, state->id);
    }

  return NULL;
}

TcIncident *
tc_unit_find_assignment (TcUnit *self, TcBoard *board)
{
  guint ringing = tc_board_get_state (board)->unacknowledged;
  guint count = g_list_model_get_n_items (tc_board_get_incidents (board));
  TcIncident *found = find_assignment (self, board, 0, MIN (ringing, TC_MAX_RINGING_SOUGHT));

  return found != NULL ? found : find_assignment (self, board, ringing, count);
}

TcUnitState *
tc_unit_edit (TcUnit *self)
{
  return &self->state;
}

void
tc_unit_changed (TcUnit *self)
{
  g_signal_emit (self, changed_signal, 0);
}

static void
tc_unit_finalize (GObject *object)
{
  TcUnitState *state = &TC_UNIT (object)->state;

  g_free (state->id);
  g_free (state->name);
  g_free (state->phone);
  g_ptr_array_unref (state->groups);
  g_free (state->group_names);
  g_free (state->locate_reason);

  G_OBJECT_CLASS (tc_unit_parent_class)->finalize (object);
}

static void
tc_unit_class_init (TcUnitClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_unit_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_UNIT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
tc_unit_init (TcUnit *self)
{
  self->state.groups = g_ptr_array_new_with_free_func (g_free);
}
