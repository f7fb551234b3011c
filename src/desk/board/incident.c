/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/incident.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "geo/places.h"

struct _TcIncident
{
  GObject parent_instance;
  TcIncidentState state;
};

G_DEFINE_FINAL_TYPE (TcIncident, tc_incident, G_TYPE_OBJECT)

static guint changed_signal;

/* The state's strings, in the order in which they are packed. */
static const gsize string_offsets[] = {
  offsetof (TcIncidentState, key),
  offsetof (TcIncidentState, group),
  offsetof (TcIncidentState, user),
  offsetof (TcIncidentState, name),
  offsetof (TcIncidentState, group_name),
  offsetof (TcIncidentState, org),
  offsetof (TcIncidentState, alias),
  offsetof (TcIncidentState, alert_id),
  offsetof (TcIncidentState, problem),
  offsetof (TcIncidentState, info),
  offsetof (TcIncidentState, ended_by),
  offsetof (TcIncidentState, acknowledged_by),
  offsetof (TcIncidentState, cancel_reason),
  offsetof (TcIncidentState, locate_reason),
  offsetof (TcIncidentState, address.street),
  offsetof (TcIncidentState, address.number),
  offsetof (TcIncidentState, address.locality),
};

static void
tc_incident_finalize (GObject *object)
{
  TcIncidentState *state = &TC_INCIDENT (object)->state;

  for (gsize i = 0; i < G_N_ELEMENTS (string_offsets); i++)
    g_free (G_STRUCT_MEMBER (char *, state, string_offsets[i]));
  g_clear_pointer (&state->trail, g_array_unref);
  g_clear_pointer (&state->ticks, g_array_unref);
  g_clear_pointer (&state->units_sent, g_array_unref);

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

TcIncident *
tc_incident_new (void)
{
  return g_object_new (TC_TYPE_INCIDENT, NULL);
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

  if (self->state.user != NULL)
    return self->state.user;

  return self->state.lacks_alert ? _ ("Unidentified caller") : _ ("Unidentified alert");
}

static int
get_rank (const TcIncidentState *state)
{
  if (state->acknowledged_time == 0)
    return 0;

  return state->stage == TC_INCIDENT_ACTIVE ? 1 : 2;
}

/* The oldest is found by number and not by time, because the wall clock can step back. */
gboolean
tc_incident_comes_before (TcIncident *self, TcIncident *other)
{
  int difference = get_rank (&self->state) - get_rank (&other->state);

  return difference != 0 ? difference < 0 : self->state.id < other->state.id;
}

guint
tc_incidents_find_position (GListModel *incidents, TcIncident *incident)
{
  guint low = 0;
  guint high = g_list_model_get_n_items (incidents);

  while (low < high)
    {
      guint middle = low + (high - low) / 2;
      g_autoptr (TcIncident) other = g_list_model_get_item (incidents, middle);

      if (tc_incident_comes_before (other, incident))
        low = middle + 1;
      else
        high = middle;
    }

  return low;
}

static void
clear_step (gpointer data)
{
  TcStepTaken *step = data;

  g_free (step->key);
  g_free (step->label);
  g_free (step->dispatcher);
}

static GArray *
ensure_steps (GArray **steps)
{
  if (*steps == NULL)
    {
      *steps = g_array_new (FALSE, TRUE, sizeof (TcStepTaken));
      g_array_set_clear_func (*steps, clear_step);
    }

  return *steps;
}

const TcStepTaken *
tc_steps_find (const GArray *steps, const char *key)
{
  for (guint i = 0; steps != NULL && i < steps->len; i++)
    if (g_strcmp0 (g_array_index (steps, TcStepTaken, i).key, key) == 0)
      return &g_array_index (steps, TcStepTaken, i);

  return NULL;
}

void
tc_steps_add (GArray **steps, const char *key, const char *label, const TcEvent *event)
{
  if (tc_steps_find (*steps, key) == NULL)
    g_array_append_vals (ensure_steps (steps),
                         &(TcStepTaken){ g_strdup (key), g_strdup (label),
                                         g_strdup (event->dispatcher),
                                         tc_event_get_true_time (event) },
                         1);
}

void
tc_steps_remove (GArray *steps, const char *key)
{
  const TcStepTaken *step = tc_steps_find (steps, key);

  if (step != NULL)
    g_array_remove_index (steps, (guint) (step - &g_array_index (steps, TcStepTaken, 0)));
}

char *
tc_incident_describe_place (TcIncident *self, const TcSiteMap *map)
{
  char *place = tc_places_describe (map->layers, &self->state.position);

  return place != NULL ? place : g_strdup (self->state.address.locality);
}

gint64
tc_incident_get_fix_time (TcIncident *self)
{
  return tc_fix_time (&self->state.position, self->state.position_received);
}

gboolean
tc_incident_is_fix_stale (TcIncident *self)
{
  return self->state.position.fix == MCPTT_FIX_KNOWN
         && tc_clock_now () - self->state.steady.fix >= TC_STALE_FIX_AGE;
}

TcRecurrence
tc_incident_classify (TcIncident *self, const TcEvent *alert)
{
  const TcIncidentState *state = &self->state;
  gboolean is_other_way = alert->via == TC_VIA_OFF_NETWORK
                              ? state->off_network == TC_OFF_NETWORK_NOT_HEARD
                              : !state->on_network;

  if (state->lacks_alert || state->withdrawn)
    return TC_RECURRENCE_REPEAT;
  if (alert->alert_id != NULL && g_strcmp0 (alert->alert_id, state->alert_id) == 0)
    return TC_RECURRENCE_COPY;

  /* While it still rings, that is the same press. Later it may be a new one. */
  return is_other_way && state->acknowledged_time == 0 ? TC_RECURRENCE_TWIN : TC_RECURRENCE_REPEAT;
}

gboolean
tc_incident_is_new_call (TcIncident *self, const TcEvent *event)
{
  return event->in_call > self->state.call;
}

static void
pack_position (McpttPosition *position, TcPack *pack)
{
  tc_pack_unsigned (pack, &position->fix, MCPTT_FIX_UNREADABLE);
  tc_pack_double (pack, &position->latitude);
  tc_pack_double (pack, &position->longitude);
  tc_pack_boolean (pack, &position->has_accuracy);
  tc_pack_double (pack, &position->accuracy);
  tc_pack_boolean (pack, &position->has_altitude);
  tc_pack_int (pack, &position->altitude);
  tc_pack_int64 (pack, &position->time);
}

static void
pack_trail (TcIncidentState *state, TcPack *pack)
{
  gboolean has_trail = state->trail != NULL;

  tc_pack_boolean (pack, &has_trail);
  if (!has_trail)
    return;

  if (state->trail == NULL)
    state->trail = g_array_new (FALSE, TRUE, sizeof (McpttPosition));
  g_array_set_size (state->trail, tc_pack_length (pack, state->trail->len));
  for (guint i = 0; i < state->trail->len; i++)
    pack_position (&g_array_index (state->trail, McpttPosition, i), pack);
}

static void
pack_steps (GArray **steps, TcPack *pack)
{
  guint length = tc_pack_length (pack, *steps != NULL ? (*steps)->len : 0);

  if (length > 0)
    g_array_set_size (ensure_steps (steps), length);
  for (guint i = 0; i < length; i++)
    {
      TcStepTaken *step = &g_array_index (*steps, TcStepTaken, i);

      tc_pack_string (pack, &step->key);
      tc_pack_string (pack, &step->label);
      tc_pack_string (pack, &step->dispatcher);
      tc_pack_int64 (pack, &step->time);
    }
}

void
tc_incident_pack (TcIncident *self, TcPack *pack)
{
  TcIncidentState *state = &self->state;
  gint64 *const numbers[] = { &state->id,
                              &state->raised_time,
                              &state->received_time,
                              &state->older_fix_time,
                              &state->ringing_time,
                              &state->last_time,
                              &state->position_received,
                              &state->ended_time,
                              &state->unconfirmed_since,
                              &state->acknowledged_time,
                              &state->touched_time };
  gboolean *const flags[] = { &state->identified,
                              &state->on_network,
                              &state->escalated,
                              &state->locate_forbidden,
                              &state->lacks_alert,
                              &state->withdrawn,
                              &state->late,
                              &state->name_is_recorded,
                              &state->group_name_is_recorded,
                              &state->untouched,
                              &state->awaits_outcome };

  for (gsize i = 0; i < G_N_ELEMENTS (string_offsets); i++)
    tc_pack_string (pack, G_STRUCT_MEMBER_P (state, string_offsets[i]));
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    tc_pack_int64 (pack, numbers[i]);
  for (gsize i = 0; i < G_N_ELEMENTS (flags); i++)
    tc_pack_boolean (pack, flags[i]);

  tc_pack_unsigned (pack, &state->repeats, G_MAXUINT);
  tc_pack_unsigned (pack, &state->address.street_m, G_MAXUINT);
  tc_pack_unsigned (pack, &state->via, TC_VIA_OFF_NETWORK);
  tc_pack_unsigned (pack, &state->position_via, TC_VIA_OFF_NETWORK);
  tc_pack_unsigned (pack, &state->off_network, TC_OFF_NETWORK_LOST);
  tc_pack_unsigned (pack, &state->stage, TC_INCIDENT_CLOSED);
  tc_pack_unsigned (pack, &state->kind, MCPTT_ALERT_PRIVATE);
  tc_pack_unsigned (pack, &state->call, MCPTT_PRIORITY_EMERGENCY);
  tc_pack_unsigned (pack, &state->cancel_outcome, MCPTT_OUTCOME_FAILED);
  tc_pack_unsigned (pack, &state->locate_outcome, MCPTT_OUTCOME_FAILED);
  pack_position (&state->position, pack);
  pack_trail (state, pack);
  pack_steps (&state->ticks, pack);
  pack_steps (&state->units_sent, pack);

  if (!tc_pack_is_reading (pack))
    return;

  pack->failed |= state->identified && (state->key == NULL || state->user == NULL);
  state->steady.raised = tc_clock_from_wall (state->raised_time);
  state->steady.ringing = tc_clock_from_wall (state->ringing_time);
  state->steady.fix = tc_clock_from_wall (tc_incident_get_fix_time (self));
  state->steady.ended = tc_clock_from_wall (state->ended_time);
  state->steady.touched = tc_clock_from_wall (state->touched_time);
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
