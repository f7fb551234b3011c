/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/peer.h"

McpttSpeech
tc_media_peer_init (TcMediaPeer *self, TcPorts *ports, const McpttMedia *local,
                    const McpttMedia *remote)
{
  *self = (TcMediaPeer){ .payload_type = remote->payload_type,
                         .own_payload_type = local->payload_type,
                         .layout = remote->layout,
                         .offered_layout = local->layout,
                         .mode_set = remote->mode_set,
                         .sends = remote->sends,
                         .receives = remote->receives };

  if (remote->speech != MCPTT_SPEECH_USABLE)
    return remote->speech;
  if (local->speech != MCPTT_SPEECH_USABLE)
    return local->speech;
  if (!tc_ports_resolve (ports, &remote->audio, &self->audio)
      || (remote->floor.port != 0 && !tc_ports_resolve (ports, &remote->floor, &self->floor)))
    return MCPTT_SPEECH_NO_ADDRESS;

  return MCPTT_SPEECH_USABLE;
}

McpttLayout
tc_media_peer_get_layout (const TcMediaPeer *self)
{
  McpttLayout layout = self->layout != MCPTT_LAYOUT_UNKNOWN ? self->layout : self->offered_layout;

  return layout != MCPTT_LAYOUT_UNKNOWN ? layout : MCPTT_LAYOUT_BANDWIDTH_EFFICIENT;
}

TcSpeechResult
tc_media_peer_read_speech (TcMediaPeer *self, const guint8 *datagram, gsize size,
                           TcRtpPacket *out_packet, TcAmrPayload *out_payload)
{
  if (size == 0)
    return TC_SPEECH_IGNORED;
  if (!tc_rtp_parse (out_packet, datagram, size))
    return TC_SPEECH_MALFORMED;

  /* It should send with our number. A relay that does not renumber sends with its own. */
  if (out_packet->payload_size == 0
      || (out_packet->payload_type != self->own_payload_type
          && out_packet->payload_type != self->payload_type))
    return TC_SPEECH_IGNORED;

  return tc_amr_unpack (out_payload, &self->layout, out_packet->payload, out_packet->payload_size)
             ? TC_SPEECH_READ
             : TC_SPEECH_MALFORMED;
}

void
tc_media_peer_send_floor (const TcMediaPeer *self, TcPorts *ports, const McpttFloorMessage *message)
{
  guint8 datagram[MCPTT_FLOOR_MAX_SIZE];

  tc_ports_send (ports, TC_PORT_FLOOR, &self->floor, datagram,
                 mcptt_floor_write (message, datagram));
}
