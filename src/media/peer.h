/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/floor/message.h"
#include "media/amr.h"
#include "media/ports.h"
#include "media/rtp.h"

/* A TcMediaPeer is the far end of a call's media, as offer and answer have agreed it. */
typedef struct
{
  TcSocketAddress audio;
  TcSocketAddress floor; /* AF_UNSPEC in a call without floor control */
  guint8 payload_type;   /* with which it is sent speech */
  guint8 own_payload_type;
  McpttLayout layout;         /* in which it sends */
  McpttLayout offered_layout; /* in which it is sent speech, while that one is unknown */
  guint16 mode_set;
  gboolean sends;
  gboolean receives;
} TcMediaPeer;

typedef enum
{
  TC_SPEECH_READ,
  TC_SPEECH_IGNORED, /* a keep-alive, or another payload type */
  TC_SPEECH_MALFORMED,
} TcSpeechResult;

/* Returns whether speech can flow between @ports and it. */
McpttSpeech tc_media_peer_init (TcMediaPeer *self, TcPorts *ports, const McpttMedia *local,
                                const McpttMedia *remote);

static inline gboolean
tc_media_peer_has_floor (const TcMediaPeer *self)
{
  return self->floor.any.sa_family != AF_UNSPEC;
}

/* The layout in which it is sent speech. Never MCPTT_LAYOUT_UNKNOWN. */
McpttLayout tc_media_peer_get_layout (const TcMediaPeer *self);

TcSpeechResult tc_media_peer_read_speech (TcMediaPeer *self, const guint8 *datagram, gsize size,
                                          TcRtpPacket *out_packet, TcAmrPayload *out_payload);
void tc_media_peer_send_floor (const TcMediaPeer *self, TcPorts *ports,
                               const McpttFloorMessage *message);
