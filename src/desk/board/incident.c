/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/incident.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"
#include "geo/places.h"
#include "mcptt/uri.h"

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
  offsetof (TcIncidentState, room.owner),
  offsetof (TcIncidentState, room.owner_desk),
  offsetof (TcIncidentState, room.heard_by),
  offsetof (TcIncidentState, room.note),
  offsetof (TcIncidentState, room.note_by),
  offsetof (TcIncidentState, cancel.by),
  offsetof (TcIncidentState, cancel.dispatcher),
  offsetof (TcIncidentState, ended_by_id),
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

gint64
tc_incident_get_number (TcIncident *self)
{
  return self->state.room.number != 0 ? self->state.room.number : self->state.id;
}

/* What this desk takes for one incident may be two to the room. The lower number then stands. */
static void
take_number (TcIncidentRoom *room, const TcEvent *event)
{
  if (room->number != 0 && room->numbered_press != event->shown
      && room->number < event->room_incident)
    return;

  room->number = event->room_incident;
  room->numbered_press = event->shown;
  room->raised = event->count;
}

static void
take_claim (TcIncidentRoom *room, const TcEvent *event)
{
  gboolean is_handed = event->owner != NULL;
  gint64 time = tc_event_get_record_time (event);

  if (event->generation < MAX (room->generation, 1)
      || (event->generation == room->generation && time >= room->claim_time))
    return;

  room->generation = event->generation;
  room->claim_time = time;
  room->is_handed = is_handed;
  tc_text_set (&room->owner, is_handed ? event->text : event->dispatcher);
  tc_text_set (&room->owner_desk, is_handed ? tc_text_or_null (event->owner) : event->desk);
}

void
tc_incident_take_note (TcIncident *self, const TcEvent *event)
{
  TcIncidentState *state = &self->state;

  if (event->kind == TC_EVENT_NUMBERED)
    take_number (&state->room, event);
  else if (event->kind == TC_EVENT_ACKNOWLEDGED || event->kind == TC_EVENT_TAKEN)
    take_claim (&state->room, event);
  else if (event->kind == TC_EVENT_NOTE && event->room_time > state->room.note_time)
    {
      state->room.note_time = event->room_time;
      tc_text_set (&state->room.note, event->text);
      tc_text_set (&state->room.note_by, event->dispatcher);
    }
  else if (event->kind == TC_EVENT_TICKED && event->text != NULL)
    tc_steps_set (&state->ticks, event->text, event->text, event->done == MCPTT_FLAG_TRUE, event);
  else if (event->kind == TC_EVENT_UNIT_SENT && event->by != NULL)
    {
      g_autofree char *key = mcptt_uri_key (event->by);

      tc_steps_set (&state->units_sent, key, event->by_name != NULL ? event->by_name : event->by,
                    TRUE, event);
    }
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
                              &state->touched_time,
                              &state->press_seq,
                              &state->rung_seq,
                              &state->room.note_time,
                              &state->cancel.time,
                              &state->cancel.shown,
                              &state->room.number,
                              &state->room.numbered_press,
                              &state->room.raised,
                              &state->room.claim_time,
                              &state->room.generation,
                              &state->room.unowned_generation };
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
                              &state->awaits_outcome,
                              &state->room.is_handed };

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
  tc_steps_pack (&state->ticks, pack);
  tc_steps_pack (&state->units_sent, pack);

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
