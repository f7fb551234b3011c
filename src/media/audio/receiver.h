/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/floor/participant.h"
#include "media/audio/mixer.h"
#include "media/audio/spurt.h"
#include "media/rtp.h"

/* A TcReceiver plays and collects what is said to us in one call. Two may talk at once, so each
 * SSRC is a stream of its own. Hearing depends on no floor message; only the talker's name does. */
typedef struct _TcReceiver TcReceiver;

/* Takes @spurt. */
typedef void (*TcSpurtFunc) (TcSpurt *spurt, gpointer data);

/* Since the call began. */
typedef struct
{
  guint64 frames;    /* that arrived */
  guint64 late;      /* of those, after their turn at the speaker */
  guint64 missing;   /* frames that never did */
  guint64 malformed; /* packets */
  guint64 refused;   /* packets from another address than the peer's, or of too many streams */
} TcMediaCounts;

/* @floor and @counts must outlive it. */
TcReceiver *tc_receiver_new (McpttFloorParticipant *floor, TcMediaCounts *counts,
                             TcSpurtFunc on_spurt, gpointer data);

/* Ends the spurts that are under way. */
void tc_receiver_free (TcReceiver *self);

void tc_receiver_put (TcReceiver *self, const TcRtpPacket *packet, const TcAmrPayload *payload,
                      gint64 now);

/* Names the talkers, and ends the spurts that are over. Returns when to call it again, or 0. */
gint64 tc_receiver_review (TcReceiver *self, gint64 now);

/* Adds the next 20 ms. Returns whether anybody is speaking. */
gboolean tc_receiver_mix (TcReceiver *self, TcMixer *mixer, TcMixLayer layer);
