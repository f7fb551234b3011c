/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/audio/receiver.h"
#include "media/peer.h"

/* A TcChannel is the media of one call at a client: its sockets, its floor participant, and speech
 * in both directions. It lives on the thread that made it. */
typedef struct _TcChannel TcChannel;

typedef struct
{
  TcMediaPeer peer;
  McpttFloorTerms terms;
} TcChannelSetup;

/* None of them may call back into the channel. */
typedef struct
{
  void (*floor_changed) (const McpttFloorStatus *status, gpointer data);
  TcSpurtFunc heard;
  TcSpurtFunc said;
  /* After a spurt that was heard, and at most once a second while packets are being dropped. */
  void (*counted) (const TcMediaCounts *counts, gpointer data);
} TcChannelHandlers;

TcChannel *tc_channel_new (TcPorts *ports, const TcChannelSetup *setup,
                           const TcChannelHandlers *handlers, gpointer data);

/* Releases the floor, and ends the spurts that are under way. */
void tc_channel_free (TcChannel *self);
void tc_channel_set_up (TcChannel *self, const TcChannelSetup *setup);

/* Once it has the floor, it speaks @clip and releases. Without one it wants the microphone. */
void tc_channel_press (TcChannel *self, GBytes *clip, McpttImplicitRequest implicit);
void tc_channel_release (TcChannel *self);

/* Refuses the press, or ends it, for a static @reason. */
void tc_channel_give_up (TcChannel *self, const char *reason);

gboolean tc_channel_wants_microphone (TcChannel *self);
void tc_channel_capture (TcChannel *self, const gint16 samples[TC_FRAME_SAMPLES]);

/* As tc_receiver_mix(). */
gboolean tc_channel_mix (TcChannel *self, TcMixer *mixer, TcMixLayer layer);
