/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/audio/receiver.h"
#include "media/peer.h"

/* A TcSender encodes, sends and collects what we say in one call, a frame to a packet. */
typedef struct _TcSender TcSender;

/* @ports and @peer must outlive it. */
TcSender *tc_sender_new (TcPorts *ports, const TcMediaPeer *peer, TcSpurtFunc on_spurt,
                         gpointer data);
void tc_sender_free (TcSender *self);

/* Obeys the codec mode request of a payload from the peer. */
void tc_sender_take_request (TcSender *self, const TcAmrPayload *payload);

/* The first frame begins a spurt. */
void tc_sender_send (TcSender *self, guint32 ssrc, const gint16 samples[TC_FRAME_SAMPLES]);
void tc_sender_end_spurt (TcSender *self);
