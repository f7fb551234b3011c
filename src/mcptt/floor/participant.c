/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/floor/participant.h"

#include <glib/gi18n.h>

#include "mcptt/floor/deadline.h"

#define REPEAT_INTERVAL G_TIME_SPAN_SECOND /* T100, T101 and T104 */
#define MAX_SENDS 3                        /* C100, C101 and C104 */
#define REMEMBERED_TALKERS 8

/* Media has a port of its own, so its last packets may come after the Idle. */
#define MEDIA_LAG (300 * G_TIME_SPAN_MILLISECOND)

const char *const mcptt_floor_state_names[] = { "idle",    "taken",  "requesting", "queued",
                                                "talking", "denied", "revoked",    NULL };

/* There is no T132. The key is down for as long as we are queued, so a grant is taken at once. */
typedef enum
{
  NO_PERMISSION,
  PENDING_REQUEST,
  QUEUED,
  HAS_PERMISSION,
  PENDING_RELEASE,
} State;

typedef struct
{
  char id[MCPTT_FLOOR_ID_SIZE];
  gboolean has_ssrc;
  guint32 ssrc;
} Talker;

struct _McpttFloorParticipant
{
  McpttFloorTerms terms;
  McpttFloorFunc send;
  gpointer data;

  State state;
  gint64 repeat_deadline;
  guint sends;
  guint position;
  guint32 audio_ssrc;
  McpttFloorState refusal;
  const char *reason; /* NULL unless there is a refusal */

  gint64 media_deadline; /* T103, which runs while somebody else has the floor */
  gint64 idle_since;
  Talker talkers[REMEMBERED_TALKERS]; /* the latest first */
  gboolean knows_talker;              /* the first of those has the floor */
  gboolean ssrcs_are_true;            /* this server relays with the SSRCs that it announces */
  gboolean has_sequence;
  guint16 sequence;
  guint16 indicator;
};

gboolean
mcptt_floor_status_equal (const McpttFloorStatus *a, const McpttFloorStatus *b)
{
  return a->state == b->state && g_str_equal (a->talker, b->talker)
         && g_strcmp0 (a->reason, b->reason) == 0 && a->position == b->position;
}

static void
send_message (McpttFloorParticipant *self, McpttFloorMessage message)
{
  message.ssrc = self->terms.ssrc;
  self->send (&message, self->data);
}

static void
enter (McpttFloorParticipant *self, State state)
{
  self->state = state;
  self->repeat_deadline = 0;
  self->sends = 0;
}

static void
await_answer (McpttFloorParticipant *self, gint64 now)
{
  self->sends++;
  self->repeat_deadline = now + REPEAT_INTERVAL;
}

/* Sends the message whose answer this state waits for. */
static void
ask (McpttFloorParticipant *self, gint64 now)
{
  McpttFloorMessage message = { .kind = MCPTT_FLOOR_QUEUE_REQUEST,
                                .priority = self->terms.priority,
                                .indicator = self->indicator };

  if (self->state != QUEUED)
    {
      message.kind = self->state == PENDING_REQUEST ? MCPTT_FLOOR_REQUEST : MCPTT_FLOOR_RELEASE;
      message.fields = (self->state == PENDING_REQUEST ? MCPTT_FIELD_PRIORITY : 0)
                       | (self->indicator != 0 ? MCPTT_FIELD_INDICATOR : 0);
    }

  send_message (self, message);
  await_answer (self, now);
}

static void
begin_release (McpttFloorParticipant *self, gint64 now)
{
  enter (self, self->terms.has_server ? PENDING_RELEASE : NO_PERMISSION);
  if (self->terms.has_server)
    ask (self, now);
}

static gboolean
wants_floor (const McpttFloorParticipant *self)
{
  return self->state != NO_PERMISSION && self->state != PENDING_RELEASE;
}

static void
clear_talker (McpttFloorParticipant *self, gint64 now)
{
  self->media_deadline = 0;
  self->knows_talker = FALSE;
  self->idle_since = now;
}

static void
note_refusal (McpttFloorParticipant *self, const char *reason)
{
  self->refusal =
      self->state == HAS_PERMISSION ? MCPTT_FLOOR_STATE_REVOKED : MCPTT_FLOOR_STATE_DENIED;
  self->reason = reason;
}

void
mcptt_floor_participant_press (McpttFloorParticipant *self, McpttImplicitRequest implicit,
                               gint64 now)
{
  if (wants_floor (self))
    return;

  self->reason = NULL;
  self->audio_ssrc = self->terms.audio_ssrc;
  if (implicit == MCPTT_IMPLICIT_GRANTED || !self->terms.has_server)
    {
      enter (self, HAS_PERMISSION);
      return;
    }

  enter (self, PENDING_REQUEST);
  if (implicit == MCPTT_IMPLICIT_ACCEPTED)
    await_answer (self, now);
  else
    ask (self, now);
}

void
mcptt_floor_participant_release (McpttFloorParticipant *self, gint64 now)
{
  self->reason = NULL;
  if (wants_floor (self))
    begin_release (self, now);
}

void
mcptt_floor_participant_give_up (McpttFloorParticipant *self, const char *reason, gint64 now)
{
  note_refusal (self, reason);
  if (wants_floor (self))
    begin_release (self, now);
}

static void
on_granted (McpttFloorParticipant *self, const McpttFloorMessage *message, gint64 now)
{
  if (wants_floor (self))
    {
      enter (self, HAS_PERMISSION);
      clear_talker (self, now);
      if ((message->fields & MCPTT_FIELD_AUDIO_SSRC) != 0)
        self->audio_ssrc = message->audio_ssrc;
    }
  else if (self->state == NO_PERMISSION)
    {
      /* Nobody here has asked, so the floor goes straight back. */
      begin_release (self, now);
    }
}

static void
on_revoke (McpttFloorParticipant *self, const McpttFloorMessage *message, gint64 now)
{
  if (self->state == HAS_PERMISSION)
    mcptt_floor_participant_give_up (self, mcptt_floor_explain (message), now);
  else if (self->state == NO_PERMISSION)
    begin_release (self, now);
}

static void
on_deny (McpttFloorParticipant *self, const char *reason)
{
  if (self->state != PENDING_REQUEST && self->state != QUEUED)
    return;

  note_refusal (self, reason);
  enter (self, NO_PERMISSION);
}

static void
on_dequeued (McpttFloorParticipant *self)
{
  if (self->state == QUEUED)
    on_deny (self, _ ("The server has dropped your request from its queue."));
}

static void
on_queue_info (McpttFloorParticipant *self, const McpttFloorMessage *message)
{
  guint position =
      (message->fields & MCPTT_FIELD_QUEUE) != 0 ? message->queue_position : MCPTT_POSITION_UNKNOWN;

  /* One server says 0 for "not queued". */
  if (position == MCPTT_NOT_QUEUED || position == 0)
    on_dequeued (self);
  else if (self->state == PENDING_REQUEST || self->state == QUEUED)
    {
      enter (self, QUEUED);
      self->position = position != MCPTT_POSITION_UNKNOWN ? position : 0;
    }
}

/* The floor has moved on, and not to us. Our grant may have been lost. */
static void
check_queue (McpttFloorParticipant *self, gint64 now)
{
  if (self->state == QUEUED && self->repeat_deadline == 0)
    ask (self, now);
}

static gboolean
is_newer (const McpttFloorParticipant *self, const McpttFloorMessage *message)
{
  return !self->has_sequence || (message->fields & MCPTT_FIELD_SEQUENCE) == 0
         || (gint16) (message->sequence - self->sequence) > 0;
}

static gboolean
take_sequence (McpttFloorParticipant *self, const McpttFloorMessage *message)
{
  if (!is_newer (self, message))
    return FALSE;

  self->has_sequence = (message->fields & MCPTT_FIELD_SEQUENCE) != 0;
  self->sequence = message->sequence;
  return TRUE;
}

/* A pending request stays so. Only the server knows whether it is queued, pre-empts or fails. */
static void
on_taken (McpttFloorParticipant *self, const McpttFloorMessage *message, gint64 now)
{
  Talker *talker = self->talkers;

  memmove (talker + 1, talker, sizeof self->talkers - sizeof *talker);
  *talker = (Talker){ .has_ssrc = (message->fields & MCPTT_FIELD_AUDIO_SSRC) != 0,
                      .ssrc = message->audio_ssrc };
  g_strlcpy (talker->id, message->talker, sizeof talker->id);
  self->knows_talker = TRUE;
  self->media_deadline = now + MCPTT_END_OF_MEDIA;

  check_queue (self, now);
}

static void
on_idle (McpttFloorParticipant *self, gint64 now)
{
  clear_talker (self, now);
  on_dequeued (self);
}

void
mcptt_floor_participant_on_message (McpttFloorParticipant *self, const McpttFloorMessage *message,
                                    gint64 now)
{
  if (message->wants_ack)
    send_message (self, mcptt_floor_acknowledge (message, MCPTT_SOURCE_PARTICIPANT));
  if ((message->fields & MCPTT_FIELD_INDICATOR) != 0)
    self->indicator = message->indicator;

  /* The answer to a Release may tell nothing new, and so have a number that we have seen. */
  if (self->state == PENDING_RELEASE
      && (message->sequence == self->sequence || is_newer (self, message))
      && (message->kind == MCPTT_FLOOR_TAKEN || message->kind == MCPTT_FLOOR_IDLE))
    enter (self, NO_PERMISSION);

  if (message->kind == MCPTT_FLOOR_GRANTED)
    on_granted (self, message, now);
  else if (message->kind == MCPTT_FLOOR_REVOKE)
    on_revoke (self, message, now);
  else if (message->kind == MCPTT_FLOOR_DENY)
    on_deny (self, mcptt_floor_explain (message));
  else if (message->kind == MCPTT_FLOOR_QUEUE_INFO)
    on_queue_info (self, message);
  else if (message->kind == MCPTT_FLOOR_TAKEN && take_sequence (self, message))
    on_taken (self, message, now);
  else if (message->kind == MCPTT_FLOOR_IDLE && take_sequence (self, message))
    on_idle (self, now);
}

static const Talker *
find_talker (const McpttFloorParticipant *self, guint32 ssrc)
{
  for (gsize i = 0; i < G_N_ELEMENTS (self->talkers); i++)
    if (self->talkers[i].has_ssrc && self->talkers[i].ssrc == ssrc)
      return &self->talkers[i];

  return NULL;
}

void
mcptt_floor_participant_on_media (McpttFloorParticipant *self, guint32 ssrc, gint64 now)
{
  const Talker *talker = find_talker (self, ssrc);

  self->ssrcs_are_true |= talker != NULL;
  if (self->media_deadline == 0 && now < self->idle_since + MEDIA_LAG)
    return;

  /* The Taken for this stream has been lost, and the last one names somebody else. */
  if (self->ssrcs_are_true && talker == NULL)
    self->knows_talker = FALSE;

  self->media_deadline = now + MCPTT_END_OF_MEDIA;
}

void
mcptt_floor_participant_on_time (McpttFloorParticipant *self, gint64 now)
{
  if (mcptt_deadline_take (&self->media_deadline, now))
    {
      self->knows_talker = FALSE;
      check_queue (self, now);
    }

  if (!mcptt_deadline_take (&self->repeat_deadline, now))
    return;

  if (self->sends < MAX_SENDS)
    ask (self, now);
  else if (self->state == PENDING_RELEASE)
    enter (self, NO_PERMISSION);
  else
    mcptt_floor_participant_give_up (self, _ ("The server did not answer your request to talk."),
                                     now);
}

gint64
mcptt_floor_participant_get_deadline (McpttFloorParticipant *self)
{
  return mcptt_deadline_earlier (self->repeat_deadline, self->media_deadline);
}

static McpttFloorState
get_shown_state (const McpttFloorParticipant *self)
{
  if (self->reason != NULL)
    return self->refusal;

  switch (self->state)
    {
    case PENDING_REQUEST:
      return MCPTT_FLOOR_STATE_REQUESTING;
    case QUEUED:
      return MCPTT_FLOOR_STATE_QUEUED;
    case HAS_PERMISSION:
      return MCPTT_FLOOR_STATE_TALKING;
    default:
      return self->media_deadline != 0 ? MCPTT_FLOOR_STATE_TAKEN : MCPTT_FLOOR_STATE_IDLE;
    }
}

McpttFloorStatus
mcptt_floor_participant_get_status (McpttFloorParticipant *self)
{
  McpttFloorStatus status = { .state = get_shown_state (self),
                              .reason = self->reason,
                              .position = self->state == QUEUED ? self->position : 0 };

  if (self->knows_talker)
    g_strlcpy (status.talker, self->talkers[0].id, sizeof status.talker);

  return status;
}

guint32
mcptt_floor_participant_get_audio_ssrc (McpttFloorParticipant *self)
{
  return self->audio_ssrc;
}

gboolean
mcptt_floor_participant_expects (McpttFloorParticipant *self, guint32 ssrc)
{
  if (self->media_deadline == 0)
    return FALSE;

  return !self->knows_talker || !self->ssrcs_are_true || self->talkers[0].ssrc == ssrc;
}

const char *
mcptt_floor_participant_identify (McpttFloorParticipant *self, guint32 ssrc)
{
  const Talker *talker = find_talker (self, ssrc);

  /* Some servers announce no SSRC, and one rewrites them. */
  if (talker == NULL && self->knows_talker && !self->ssrcs_are_true)
    talker = &self->talkers[0];

  return talker != NULL && *talker->id != '\0' ? talker->id : NULL;
}

void
mcptt_floor_participant_set_terms (McpttFloorParticipant *self, const McpttFloorTerms *terms)
{
  self->terms = *terms;
}

McpttFloorParticipant *
mcptt_floor_participant_new (const McpttFloorTerms *terms, McpttFloorFunc send, gpointer data)
{
  McpttFloorParticipant *self;

  g_return_val_if_fail (terms != NULL && send != NULL, NULL);

  self = g_new (McpttFloorParticipant, 1);
  *self = (McpttFloorParticipant){
    .terms = *terms, .send = send, .data = data, .idle_since = -MEDIA_LAG
  };
  return self;
}

void
mcptt_floor_participant_free (McpttFloorParticipant *self)
{
  g_free (self);
}
