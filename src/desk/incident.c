/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/incident.h"

#include <glib/gi18n.h>

#include "base/clock.h"

#define STALE_AGE (2 * G_TIME_SPAN_MINUTE)

struct _TcIncident
{
  GObject parent_instance;
  TcIncidentState state;
};

G_DEFINE_FINAL_TYPE (TcIncident, tc_incident, G_TYPE_OBJECT)

static guint changed_signal;

static void
tc_incident_finalize (GObject *object)
{
  TcIncidentState *state = &TC_INCIDENT (object)->state;

  g_free (state->group);
  g_free (state->user);
  g_free (state->name);
  g_free (state->group_name);
  g_free (state->org);
  g_free (state->alias);
  g_free (state->alert_id);
  g_free (state->problem);
  g_free (state->ended_by);
  g_free (state->acknowledged_by);
  g_free (state->cancel_reason);
  g_free (state->locate_reason);
  g_clear_pointer (&state->trail, g_array_unref);

  G_OBJECT_CLASS (tc_incident_parent_class)->finalize (object);
}

static void
tc_incident_class_init (TcIncidentClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_incident_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_INCIDENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
tc_incident_init (TcIncident *self)
{
}

const TcIncidentState *
tc_incident_get_state (TcIncident *self)
{
  return &self->state;
}

const char *
tc_incident_get_title (TcIncident *self)
{
  if (self->state.name != NULL)
    return self->state.name;

  return self->state.user != NULL ? self->state.user : _ ("Unidentified alert");
}

gint64
tc_incident_get_fix_time (TcIncident *self)
{
  const TcIncidentState *state = &self->state;

  return state->position.time != 0 ? MIN (state->position.time, state->position_received)
                                   : state->position_received;
}

gboolean
tc_incident_is_fix_stale (TcIncident *self)
{
  return self->state.position.fix == MCPTT_FIX_KNOWN
         && tc_clock_now () - self->state.steady.fix >= STALE_AGE;
}

TcIncidentState *
tc_incident_edit (TcIncident *self)
{
  return &self->state;
}

void
tc_incident_changed (TcIncident *self)
{
  g_signal_emit (self, changed_signal, 0);
}
