/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/room/inbox.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"
#include "desk/room/rows.h"

/* How long this desk has to hear a press by itself. */
#define PATIENCE (5 * G_TIME_SPAN_SECOND)

/* The columns of room.sql's news(). */
typedef enum
{
  COLUMN_ID,
  COLUMN_DESK,
  COLUMN_JOURNAL,
  COLUMN_SEQ,
  COLUMN_KIND,
  COLUMN_GROUP,
  COLUMN_USER,
  COLUMN_HAPPENED,
  COLUMN_DETAILS,
  COLUMN_INCIDENT,
  COLUMN_PRESS,
  COLUMN_ANCHOR,
  COLUMN_COVERS,
  COLUMN_HEARD
} Column;

/* An incident's ID is the seq of its first press, unless it began here before the room's did. */
static gint64
find_incident (TcInbox *self, const char *group, const char *user, gint64 press_seq)
{
  TcIncident *active = tc_board_find_active (self->board, tc_text_or_null (group), user);

  return active != NULL ? MIN (tc_incident_get_state (active)->id, press_seq) : press_seq;
}

int
tc_inbox_take_numbers (TcInbox *self, const PGresult *numbers)
{
  for (int i = 0; i < PQntuples (numbers); i++)
    {
      gint64 seq = tc_room_result_get_number (numbers, i, TC_NUMBERS_SEQ);
      const char *group = tc_text_or_null (PQgetvalue (numbers, i, TC_NUMBERS_GROUP));
      const char *user = PQgetvalue (numbers, i, TC_NUMBERS_USER);

      tc_journal_append (
          self->journal,
          &(TcEvent){ .kind = TC_EVENT_NUMBERED,
                      .group = group,
                      .user = user,
                      .incident = find_incident (self, group, user, seq),
                      .shown = seq,
                      .room_incident = tc_room_result_get_number (numbers, i, TC_NUMBERS_NUMBER),
                      .count = tc_room_result_get_number (numbers, i, TC_NUMBERS_RAISED) });
    }

  return PQntuples (numbers) == TC_EXCHANGE_LIMIT ? 0 : -1;
}

static TcEvent *
read_event (TcInbox *self, const PGresult *news, int i)
{
  const TcRow row = {
    .id = tc_room_result_get_number (news, i, COLUMN_ID),
    .desk = PQgetvalue (news, i, COLUMN_DESK),
    .journal = PQgetvalue (news, i, COLUMN_JOURNAL),
    .seq = tc_room_result_get_number (news, i, COLUMN_SEQ),
    .kind = PQgetvalue (news, i, COLUMN_KIND),
    .group = PQgetvalue (news, i, COLUMN_GROUP),
    .user = PQgetvalue (news, i, COLUMN_USER),
    .happened = tc_room_result_get_number (news, i, COLUMN_HAPPENED),
    .details = PQgetvalue (news, i, COLUMN_DETAILS),
    .anchor = tc_room_result_get_number (news, i, COLUMN_ANCHOR),
    .covers = tc_room_result_get_number (news, i, COLUMN_COVERS),
  };
  TcEvent *event = tc_row_read (&row, self->own_desk);

  if (event == NULL)
    return NULL;

  event->since = MAX (tc_clock_to_wall (event->room_time - self->clock), 1);
  if (event->incident != 0)
    event->incident = find_incident (self, event->group, event->user, event->incident);
  return event;
}

/* After a restore, the desks give the room their events a second time. */
static gboolean
is_known (TcInbox *self, const TcEvent *event)
{
  const gint64 *last =
      g_hash_table_lookup (tc_board_get_state (self->board)->room.origins, event->origin);

  return last != NULL && event->origin_seq <= *last;
}

/* The server tells a colleague who signs on of each emergency again, and a call has no ID. */
static gboolean
is_known_call (TcInbox *self, const TcEvent *press)
{
  TcIncident *incident = press->kind == TC_EVENT_GROUP_STATE
                             ? tc_board_find_active (self->board, press->group, press->by)
                             : NULL;

  return incident != NULL && !tc_incident_is_new_call (incident, press);
}

static gboolean
should_have_heard (TcInbox *self, const TcEvent *press)
{
  TcGroup *group = tc_board_find_group (self->board, press->group);

  return group != NULL && tc_group_get_state (group)->hearing == TC_HEARING_LISTENING
         && press->via != TC_VIA_OFF_NETWORK && !is_known_call (self, press)
         && !tc_board_was_deaf (self->board, press->since);
}

/* Milliseconds. One that is signing on may yet get the press from the server. */
static int
get_time_to_wait (TcInbox *self, const TcEvent *press)
{
  gint64 left = MIN (press->row + PATIENCE - (tc_clock_now () + self->clock), PATIENCE);

  return left > 0 && tc_board_get_state (self->board)->link != TC_LINK_LOST
             ? (int) (left / G_TIME_SPAN_MILLISECOND) + 1
             : 0;
}

static void
tell_deafness (TcInbox *self, const TcEvent *press)
{
  g_autofree char *cause =
      g_strdup_printf (_ ("%s heard one on %s that did not arrive here."), press->desk,
                       tc_group_get_state (tc_board_find_group (self->board, press->group))->name);

  tc_faults_set (self->faults, TC_FAULT_DEAF, cause);
}

static gboolean
contains (const GArray *numbers, gint64 number)
{
  for (guint i = 0; i < numbers->len; i++)
    if (g_array_index (numbers, gint64, i) == number)
      return TRUE;

  return FALSE;
}

/* Rows are taken strictly in order. What follows a press that this desk lacks must wait until the
 * desk has it, one way or the other, and the room knows so. */
int
tc_inbox_take_news (TcInbox *self, const PGresult *news)
{
  g_autoptr (GArray) learned = g_array_new (FALSE, FALSE, sizeof (gint64)); /* incidents */

  for (int i = 0; i < PQntuples (news); i++)
    {
      gint64 incident = tc_room_result_get_number (news, i, COLUMN_INCIDENT);
      gboolean is_ours = !PQgetisnull (news, i, COLUMN_DESK);
      g_autoptr (TcEvent) event = is_ours ? read_event (self, news, i) : NULL;
      gboolean is_press = event != NULL && tc_row_is_press (event);
      gboolean is_new = event != NULL && !is_known (self, event)
                        && !(is_press && *PQgetvalue (news, i, COLUMN_HEARD) == 't');

      if (is_ours && contains (learned, incident))
        return 0;
      if (is_new && is_press && get_time_to_wait (self, event) > 0)
        return MAX (get_time_to_wait (self, event), 1);

      if (is_new && is_press && should_have_heard (self, event))
        tell_deafness (self, event);
      if (is_new && is_press)
        g_array_append_val (learned, incident);
      if (is_new)
        tc_journal_append (self->journal, event);

      self->passed_over += is_ours && event == NULL;
      self->cursor = tc_room_result_get_number (news, i, COLUMN_ID);
    }

  return PQntuples (news) == TC_EXCHANGE_LIMIT ? 0 : -1;
}
