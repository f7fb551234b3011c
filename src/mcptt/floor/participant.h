/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/floor/message.h"

/* A McpttFloorParticipant is a client's side of floor control in one call (TS 24.380 6.2.4). It has
 * no socket and no clock. It has permission to talk only between a press and its release. */
typedef struct _McpttFloorParticipant McpttFloorParticipant;

/* The floor as the user should see it. A denial or a revocation stands until the key goes up. */
typedef enum
{
  MCPTT_FLOOR_STATE_IDLE,
  MCPTT_FLOOR_STATE_TAKEN,
  MCPTT_FLOOR_STATE_REQUESTING,
  MCPTT_FLOOR_STATE_QUEUED,
  MCPTT_FLOOR_STATE_TALKING,
  MCPTT_FLOOR_STATE_DENIED,
  MCPTT_FLOOR_STATE_REVOKED,
} McpttFloorState;

/* As in JSON; NULL-terminated. */
extern const char *const mcptt_floor_state_names[];

typedef struct
{
  McpttFloorState state;
  char talker[MCPTT_FLOOR_ID_SIZE]; /* who else is talking; empty for nobody, or if not known */
  const char *reason;               /* a static sentence for a denial or a revocation, or NULL */
  guint position;                   /* in the queue, from 1; 0 if not known */
} McpttFloorStatus;

gboolean mcptt_floor_status_equal (const McpttFloorStatus *a, const McpttFloorStatus *b);

static inline gboolean
mcptt_floor_state_is_refusal (McpttFloorState state)
{
  return state == MCPTT_FLOOR_STATE_DENIED || state == MCPTT_FLOOR_STATE_REVOKED;
}

/* What has been agreed in SDP. */
typedef struct
{
  gboolean has_server; /* without floor control, the key alone decides */
  guint32 ssrc;        /* for the header of what we send */
  guint32 audio_ssrc;  /* to talk with, until a grant names another */
  guint8 priority;
} McpttFloorTerms;

/* What became of a request that went with the INVITE. */
typedef enum
{
  MCPTT_IMPLICIT_NONE,
  MCPTT_IMPLICIT_ACCEPTED,
  MCPTT_IMPLICIT_GRANTED,
} McpttImplicitRequest;

/* @send must not call back into the participant. */
McpttFloorParticipant *mcptt_floor_participant_new (const McpttFloorTerms *terms,
                                                    McpttFloorFunc send, gpointer data);
void mcptt_floor_participant_free (McpttFloorParticipant *self);
void mcptt_floor_participant_set_terms (McpttFloorParticipant *self, const McpttFloorTerms *terms);

void mcptt_floor_participant_press (McpttFloorParticipant *self, McpttImplicitRequest implicit,
                                    gint64 now);
void mcptt_floor_participant_release (McpttFloorParticipant *self, gint64 now);

/* Gives the floor up for a static @reason of our own, such as a lost microphone. */
void mcptt_floor_participant_give_up (McpttFloorParticipant *self, const char *reason, gint64 now);

void mcptt_floor_participant_on_message (McpttFloorParticipant *self,
                                         const McpttFloorMessage *message, gint64 now);
void mcptt_floor_participant_on_media (McpttFloorParticipant *self, guint32 ssrc, gint64 now);
void mcptt_floor_participant_on_time (McpttFloorParticipant *self, gint64 now);
gint64 mcptt_floor_participant_get_deadline (McpttFloorParticipant *self);

McpttFloorStatus mcptt_floor_participant_get_status (McpttFloorParticipant *self);
guint32 mcptt_floor_participant_get_audio_ssrc (McpttFloorParticipant *self);

/* Whether the stream with @ssrc may be that of whoever has the floor. */
gboolean mcptt_floor_participant_expects (McpttFloorParticipant *self, guint32 ssrc);

/* Who sends with @ssrc, or NULL if we cannot tell. */
const char *mcptt_floor_participant_identify (McpttFloorParticipant *self, guint32 ssrc);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttFloorParticipant, mcptt_floor_participant_free)
