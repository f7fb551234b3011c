/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The part of the fold that is about the room, and what colleagues have heard. */

#include "desk/board/board-private.h"

#include "base/text.h"

void
tc_board_follow_room (TcBoard *self, const TcEvent *event)
{
  TcRoomProgress *room = &self->state.room;

  if (event->desk != NULL && event->origin != NULL)
    {
      room->last_row = MAX (room->last_row, event->row);
      g_hash_table_insert (room->origins, g_strdup (event->origin),
                           g_memdup2 (&event->origin_seq, sizeof (gint64)));
    }

  if (event->kind == TC_EVENT_NUMBERED)
    {
      room->numbered_seq = event->shown;
      room->highest_number = MAX (room->highest_number, event->room_incident);
    }
}

/* Until it first reaches the room, a desk dates its claims by its own clock. */
static void
convert_claims (TcBoard *self, GTimeSpan clock)
{
  GHashTableIter iter;
  gpointer incident;

  g_hash_table_iter_init (&iter, self->incidents_by_id);
  while (g_hash_table_iter_next (&iter, NULL, &incident))
    if (tc_incident_get_state (incident)->room.generation != 0)
      tc_incident_edit (incident)->room.claim_time += clock;
}

void
tc_board_apply_room (TcBoard *self, const TcEvent *event)
{
  TcRoomProgress *room = &self->state.room;

  if (event->link != TC_LINK_READY)
    return;

  if (room->journal == NULL)
    {
      convert_claims (self, event->count);
      room->first_clock = event->count;
      room->joined_row = event->row;
    }

  if (event->origin != NULL)
    {
      tc_text_set (&room->journal, event->origin);
      room->first_seq = event->origin_seq;
    }

  room->clock = event->count;
  room->numbered_seq = MIN (room->numbered_seq, event->shown);
}

gboolean
tc_board_was_deaf (TcBoard *self, gint64 time)
{
  const GArray *gaps = self->state.gaps;

  for (guint i = 0; i < gaps->len; i++)
    if (g_array_index (gaps, TcGap, i).from <= time && time <= g_array_index (gaps, TcGap, i).until)
      return TRUE;

  return self->state.link != TC_LINK_READY || time < self->first_listened;
}

static void
apply_end_of_group_state (TcBoard *self, TcChange *change)
{
  TcGroup *group = tc_board_find_group (self, change->event->group);
  gint64 since = group != NULL ? tc_group_get_state (group)->unconfirmed_since : 0;

  if (since != 0 && since <= tc_event_get_true_time (change->event))
    tc_board_apply_group_state (self, change);
  else
    change->kind = TC_CHANGE_NONE;
}

/* Only the network ends an alert. A colleague's word for it counts if this desk could not have
 * heard it, and the colleague knew of the last press. */
void
tc_board_apply_colleagues_end (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_incident (self, event->incident);
  const TcIncidentState *state = incident != NULL ? tc_incident_get_state (incident) : NULL;

  if (event->kind == TC_EVENT_GROUP_STATE)
    {
      apply_end_of_group_state (self, change);
      return;
    }

  if (state != NULL && state->stage == TC_INCIDENT_ACTIVE && !state->lacks_alert
      && event->shown >= state->rung_seq
      && (state->room.heard_by != NULL
          || (state->unconfirmed_since != 0
              && tc_board_was_deaf (self, tc_event_get_true_time (event)))))
    {
      tc_board_apply_alert_ended (self, change);
      return;
    }

  change->kind =
      state != NULL && state->stage == TC_INCIDENT_ACTIVE ? TC_CHANGE_NOT_COUNTED : TC_CHANGE_ECHO;
  g_set_object (&change->incident, incident);
}
