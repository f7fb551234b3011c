/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/floor/server.h"

#include "mcptt/floor/deadline.h"

#define GRACE (3 * G_TIME_SPAN_SECOND)     /* T3 */
#define REPEAT_INTERVAL G_TIME_SPAN_SECOND /* T7, T8 and T20 */
#define MAX_IDLE_REPEATS 10                /* C7 */
#define MAX_GRANT_REPEATS 3                /* C20 */

/* A caller is alone until the first member has answered, so the denial waits for that long. */
#define COMPANY_WAIT (2 * G_TIME_SPAN_SECOND)

/* There is no T4. A call lasts for as long as anybody is in it, as an imminent peril does. */
typedef enum
{
  IDLE,
  TAKEN,
  REVOKING,
} State;

struct _McpttFloorMember
{
  McpttFloorMemberSetup setup;
  gpointer data;
  guint8 priority;       /* of its request */
  guint32 promised_ssrc; /* for its next grant, or 0 */
  gint64 quiet_until;    /* its stray media draws no Revoke before then */
};

struct _McpttFloorServer
{
  McpttFloorSendFunc send;
  GTimeSpan talk_limit;
  McpttPriority priority;
  GPtrArray *members;
  GQueue queue;

  State state;
  McpttFloorMember *holder;
  guint32 audio_ssrc;
  guint32 next_ssrc;
  McpttRevokeCause revoke_cause;
  guint16 sequence;

  gint64 media_deadline; /* T1 */
  gint64 talk_deadline;  /* T2, or T3 while revoking */
  gint64 repeat_deadline;
  guint repeats;
  gint64 company_deadline;
};

static void
send_message (McpttFloorServer *self, McpttFloorMember *member, McpttFloorMessage message)
{
  static const guint16 indicators[] = { [MCPTT_PRIORITY_NORMAL] = MCPTT_INDICATOR_NORMAL,
                                        [MCPTT_PRIORITY_PERIL] = MCPTT_INDICATOR_PERIL,
                                        [MCPTT_PRIORITY_EMERGENCY] = MCPTT_INDICATOR_EMERGENCY };

  message.ssrc = member->setup.ssrc;
  if (message.kind != MCPTT_FLOOR_ACK)
    message.fields |= MCPTT_FIELD_INDICATOR;
  message.indicator =
      indicators[self->priority] | (member->setup.may_queue ? MCPTT_INDICATOR_QUEUEING : 0);
  self->send (&message, member->data);
}

static void
send_cause (McpttFloorServer *self, McpttFloorMember *member, McpttFloorKind kind, guint16 cause)
{
  send_message (self, member,
                (McpttFloorMessage){ .kind = kind, .fields = MCPTT_FIELD_CAUSE, .cause = cause });
}

/* Taken or Idle. Only an announcement to all advances the number, so that one member's requests
 * cannot make it wrap past the others'. */
static void
send_state (McpttFloorServer *self, McpttFloorMember *member)
{
  McpttFloorMessage message = { .kind = MCPTT_FLOOR_IDLE,
                                .fields = MCPTT_FIELD_SEQUENCE,
                                .sequence = self->sequence };

  if (self->holder != NULL)
    {
      message.kind = MCPTT_FLOOR_TAKEN;
      message.fields |= MCPTT_FIELD_TALKER | MCPTT_FIELD_MAY_REQUEST | MCPTT_FIELD_AUDIO_SSRC;
      message.may_request = !member->setup.is_receive_only;
      message.audio_ssrc = self->audio_ssrc;
      g_strlcpy (message.talker, self->holder->setup.id, sizeof message.talker);
    }

  send_message (self, member, message);
}

static void
announce_state (McpttFloorServer *self)
{
  self->sequence++;
  for (guint i = 0; i < self->members->len; i++)
    if (self->members->pdata[i] != self->holder)
      send_state (self, self->members->pdata[i]);
}

static void
send_granted (McpttFloorServer *self, gint64 now)
{
  GTimeSpan left = self->talk_deadline != 0 ? self->talk_deadline - now : self->talk_limit;

  send_message (self, self->holder,
                (McpttFloorMessage){ .kind = MCPTT_FLOOR_GRANTED,
                                     .fields = MCPTT_FIELD_DURATION | MCPTT_FIELD_PRIORITY
                                               | MCPTT_FIELD_AUDIO_SSRC,
                                     .duration = (guint16) MAX (left / G_TIME_SPAN_SECOND, 1),
                                     .priority = self->holder->priority,
                                     .audio_ssrc = self->audio_ssrc });
}

static void
send_position (McpttFloorServer *self, McpttFloorMember *member)
{
  int index = g_queue_index (&self->queue, member);

  send_message (self, member,
                (McpttFloorMessage){ .kind = MCPTT_FLOOR_QUEUE_INFO,
                                     .fields = MCPTT_FIELD_QUEUE,
                                     .queue_position = index >= 0 ? index + 1 : MCPTT_NOT_QUEUED,
                                     .queue_priority = member->priority });
}

static void
enter (McpttFloorServer *self, State state, gint64 now)
{
  self->state = state;
  self->repeats = 0;
  self->repeat_deadline = now + REPEAT_INTERVAL;
  self->talk_deadline = state == REVOKING ? now + GRACE : 0;
  self->company_deadline = 0;
}

static void
grant_next (McpttFloorServer *self, gint64 now)
{
  McpttFloorMember *member = g_queue_pop_head (&self->queue);

  enter (self, TAKEN, now);
  self->holder = member;
  self->media_deadline = now + MCPTT_END_OF_MEDIA;
  /* Each grant has an SSRC of its own, by which listeners tell whose speech a packet is. */
  self->audio_ssrc = member->promised_ssrc != 0 ? member->promised_ssrc : self->next_ssrc++;
  member->promised_ssrc = 0;

  send_granted (self, now);
  announce_state (self);
}

static void
free_floor (McpttFloorServer *self, gint64 now)
{
  self->holder = NULL;
  self->media_deadline = 0;
  enter (self, IDLE, now);

  if (self->queue.length > 0 && self->members->len > 1)
    grant_next (self, now);
  else
    {
      if (self->queue.length > 0)
        send_cause (self, g_queue_pop_head (&self->queue), MCPTT_FLOOR_DENY, MCPTT_DENY_ALONE);
      announce_state (self);
    }
}

static void
revoke_floor (McpttFloorServer *self, McpttRevokeCause cause, gint64 now)
{
  if (self->state != TAKEN)
    return;

  enter (self, REVOKING, now);
  self->revoke_cause = cause;
  send_cause (self, self->holder, MCPTT_FLOOR_REVOKE, cause);
}

/* Equals stay in the order in which they came. */
static int
compare_claims (gconstpointer a, gconstpointer b, gpointer unused)
{
  const McpttFloorMember *earlier = a;
  const McpttFloorMember *later = b;

  if (earlier->setup.rank != later->setup.rank)
    return earlier->setup.rank > later->setup.rank ? -1 : 1;

  return earlier->priority >= later->priority ? -1 : 1;
}

static gboolean
pre_empts (const McpttFloorServer *self, const McpttFloorMember *member)
{
  return self->holder != NULL && member->setup.rank > self->holder->setup.rank;
}

/* A full queue loses its last, so that it cannot keep out somebody in danger. */
static gboolean
enqueue (McpttFloorServer *self, McpttFloorMember *member)
{
  McpttFloorMember *last;

  if (g_queue_find (&self->queue, member) == NULL)
    g_queue_insert_sorted (&self->queue, member, compare_claims, NULL);
  if (self->queue.length <= MCPTT_FLOOR_MAX_QUEUE)
    return TRUE;

  last = g_queue_pop_tail (&self->queue);
  send_cause (self, last, MCPTT_FLOOR_DENY, MCPTT_DENY_QUEUE_FULL);
  return last != member;
}

static void
answer_holder (McpttFloorServer *self, gint64 now)
{
  if (self->state == REVOKING)
    send_cause (self, self->holder, MCPTT_FLOOR_REVOKE, self->revoke_cause);
  else
    send_granted (self, now);
}

static void
on_request (McpttFloorServer *self, McpttFloorMember *member, guint8 priority, gint64 now)
{
  member->priority = MIN (priority, member->setup.max_priority);

  if (member == self->holder)
    answer_holder (self, now);
  else if (member->setup.is_receive_only)
    send_cause (self, member, MCPTT_FLOOR_DENY, MCPTT_DENY_RECEIVE_ONLY);
  else if (self->holder != NULL && !member->setup.may_queue && !pre_empts (self, member))
    send_cause (self, member, MCPTT_FLOOR_DENY, MCPTT_DENY_TAKEN);
  else if (!enqueue (self, member))
    return;
  else if (self->holder != NULL)
    {
      if (pre_empts (self, member))
        revoke_floor (self, MCPTT_REVOKE_PRE_EMPTED, now);
      if (member->setup.may_queue)
        send_position (self, member);
    }
  else if (self->members->len > 1)
    grant_next (self, now);
  else if (self->company_deadline == 0)
    self->company_deadline = now + COMPANY_WAIT;
}

static void
on_release (McpttFloorServer *self, McpttFloorMember *member, gint64 now)
{
  /* Its last packets may still be on their way. */
  member->quiet_until = now + REPEAT_INTERVAL;
  g_queue_remove (&self->queue, member);

  if (member == self->holder)
    free_floor (self, now);
  else
    send_state (self, member);
}

void
mcptt_floor_server_on_message (McpttFloorServer *self, McpttFloorMember *member,
                               const McpttFloorMessage *message, gint64 now)
{
  if (message->wants_ack)
    send_message (self, member, mcptt_floor_acknowledge (message, MCPTT_SOURCE_CONTROLLING));

  if (message->kind == MCPTT_FLOOR_REQUEST)
    on_request (self, member, message->priority, now);
  else if (message->kind == MCPTT_FLOOR_RELEASE)
    on_release (self, member, now);
  else if (message->kind == MCPTT_FLOOR_QUEUE_REQUEST && member == self->holder)
    answer_holder (self, now);
  else if (message->kind == MCPTT_FLOOR_QUEUE_REQUEST)
    send_position (self, member);
}

void
mcptt_floor_server_request_implicitly (McpttFloorServer *self, McpttFloorMember *member,
                                       guint32 audio_ssrc, gint64 now)
{
  member->promised_ssrc = member != self->holder ? audio_ssrc : 0;
  on_request (self, member, member->setup.max_priority, now);
}

gboolean
mcptt_floor_server_on_media (McpttFloorServer *self, McpttFloorMember *member, gint64 now,
                             guint32 *out_ssrc)
{
  if (member != self->holder)
    {
      if (now >= member->quiet_until)
        {
          member->quiet_until = now + REPEAT_INTERVAL;
          send_cause (self, member, MCPTT_FLOOR_REVOKE, MCPTT_REVOKE_NO_PERMISSION);
        }
      return FALSE;
    }

  self->media_deadline = now + MCPTT_END_OF_MEDIA;
  if (self->talk_deadline == 0)
    {
      self->talk_deadline = now + self->talk_limit;
      self->repeat_deadline = 0;
    }

  *out_ssrc = self->audio_ssrc;
  return TRUE;
}

static void
repeat (McpttFloorServer *self, gint64 now)
{
  static const guint limits[] = {
    [IDLE] = MAX_IDLE_REPEATS, [TAKEN] = MAX_GRANT_REPEATS, [REVOKING] = G_MAXUINT
  };

  if (self->state == IDLE)
    announce_state (self);
  else
    answer_holder (self, now);

  if (++self->repeats < limits[self->state])
    self->repeat_deadline = now + REPEAT_INTERVAL;
}

void
mcptt_floor_server_on_time (McpttFloorServer *self, gint64 now)
{
  if (mcptt_deadline_take (&self->company_deadline, now) && self->queue.length > 0)
    send_cause (self, g_queue_pop_head (&self->queue), MCPTT_FLOOR_DENY, MCPTT_DENY_ALONE);

  if (mcptt_deadline_take (&self->media_deadline, now))
    free_floor (self, now);

  if (mcptt_deadline_take (&self->talk_deadline, now))
    {
      if (self->state == REVOKING)
        free_floor (self, now);
      else
        revoke_floor (self, MCPTT_REVOKE_TOO_LONG, now);
    }

  if (mcptt_deadline_take (&self->repeat_deadline, now))
    repeat (self, now);
}

gint64
mcptt_floor_server_get_deadline (McpttFloorServer *self)
{
  return mcptt_deadline_earlier (
      mcptt_deadline_earlier (self->media_deadline, self->talk_deadline),
      mcptt_deadline_earlier (self->repeat_deadline, self->company_deadline));
}

McpttFloorMember *
mcptt_floor_server_join (McpttFloorServer *self, const McpttFloorMemberSetup *setup,
                         gpointer member_data, gint64 now)
{
  McpttFloorMember *member = g_new (McpttFloorMember, 1);

  *member = (McpttFloorMember){ .setup = *setup, .data = member_data };
  g_ptr_array_add (self->members, member);

  if (self->holder == NULL && self->queue.length > 0)
    grant_next (self, now);
  else
    send_state (self, member);

  return member;
}

void
mcptt_floor_server_update (McpttFloorServer *self, McpttFloorMember *member,
                           const McpttFloorMemberSetup *setup, gint64 now)
{
  gboolean has_new_rank = setup->rank != member->setup.rank;

  member->setup = *setup;
  if (has_new_rank && g_queue_remove (&self->queue, member))
    g_queue_insert_sorted (&self->queue, member, compare_claims, NULL);

  /* Somebody who is waiting may have raised an alert meanwhile. */
  if (self->queue.length > 0 && pre_empts (self, g_queue_peek_head (&self->queue)))
    revoke_floor (self, MCPTT_REVOKE_PRE_EMPTED, now);
}

void
mcptt_floor_server_leave (McpttFloorServer *self, McpttFloorMember *member, gint64 now)
{
  gboolean was_holder = member == self->holder;

  g_queue_remove (&self->queue, member);
  g_ptr_array_remove (self->members, member);

  if (was_holder)
    free_floor (self, now);
  else if (self->members->len == 1)
    revoke_floor (self, MCPTT_REVOKE_ALONE, now);
}

void
mcptt_floor_server_set_priority (McpttFloorServer *self, McpttPriority priority)
{
  self->priority = priority;
}

McpttFloorServer *
mcptt_floor_server_new (guint talk_limit, guint32 first_ssrc, McpttFloorSendFunc send)
{
  McpttFloorServer *self;

  g_return_val_if_fail (talk_limit > 0 && send != NULL, NULL);

  self = g_new (McpttFloorServer, 1);
  *self = (McpttFloorServer){ .send = send,
                              .talk_limit = talk_limit * G_TIME_SPAN_SECOND,
                              .members = g_ptr_array_new_with_free_func (g_free),
                              .next_ssrc = first_ssrc };
  return self;
}

void
mcptt_floor_server_free (McpttFloorServer *self)
{
  g_queue_clear (&self->queue);
  g_ptr_array_unref (self->members);
  g_free (self);
}
