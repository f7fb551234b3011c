/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/sender.h"

#include "media/audio/codec.h"

struct _TcSender
{
  TcPorts *ports;
  const TcMediaPeer *peer;
  TcSpurtFunc on_spurt;
  gpointer data;

  guint mode_request;
  TcRtpPacket packet; /* the next */
  gint64 last_sent;
  TcEncoder *encoder; /* these two are NULL between spurts */
  TcSpurt *spurt;
};

/* The timestamp runs on through the silence (RFC 3551 4.1). */
static void
begin_spurt (TcSender *self)
{
  GTimeSpan silence = g_get_monotonic_time () - self->last_sent;

  self->packet.marker = TRUE;
  self->packet.timestamp += (guint32) (silence / TC_FRAME_TIME * TC_FRAME_SAMPLES);
  self->encoder = tc_encoder_new ();
  self->spurt = tc_spurt_new ();
}

void
tc_sender_end_spurt (TcSender *self)
{
  g_clear_pointer (&self->encoder, tc_encoder_free);
  if (self->spurt != NULL)
    self->on_spurt (g_steal_pointer (&self->spurt), self->data);
}

void
tc_sender_send (TcSender *self, guint32 ssrc, const gint16 samples[TC_FRAME_SAMPLES])
{
  TcAmrPayload payload = { .mode_request = TC_AMR_NO_REQUEST, .n_frames = 1 };
  guint8 datagram[TC_RTP_HEADER_SIZE + TC_AMR_MAX_PAYLOAD_SIZE];
  gsize size;

  if (self->spurt == NULL)
    begin_spurt (self);

  payload.frames[0] = tc_encoder_encode (
      self->encoder, tc_amr_choose_mode (self->peer->mode_set, self->mode_request), samples);
  size =
      tc_amr_pack (&payload, tc_media_peer_get_layout (self->peer), datagram + TC_RTP_HEADER_SIZE);

  self->packet.ssrc = ssrc;
  self->packet.payload_type = self->peer->payload_type;
  tc_rtp_write_header (&self->packet, datagram);
  tc_ports_send (self->ports, TC_PORT_AUDIO, &self->peer->audio, datagram,
                 TC_RTP_HEADER_SIZE + size);

  if (!tc_spurt_add (self->spurt, self->packet.timestamp, payload.frames))
    {
      self->on_spurt (self->spurt, self->data);
      self->spurt = tc_spurt_new ();
      tc_spurt_add (self->spurt, self->packet.timestamp, payload.frames);
    }

  self->last_sent = g_get_monotonic_time ();
  self->packet.marker = FALSE;
  self->packet.sequence++;
  self->packet.timestamp += TC_FRAME_SAMPLES;
}

/* RFC 4867 4.3.1: a request for no mode that exists is ignored. */
void
tc_sender_take_request (TcSender *self, const TcAmrPayload *payload)
{
  if (payload->mode_request <= TC_AMR_HIGHEST_MODE || payload->mode_request == TC_AMR_NO_REQUEST)
    self->mode_request = payload->mode_request;
}

TcSender *
tc_sender_new (TcPorts *ports, const TcMediaPeer *peer, TcSpurtFunc on_spurt, gpointer data)
{
  TcSender *self = g_new (TcSender, 1);

  *self = (TcSender){
    .ports = ports,
    .peer = peer,
    .on_spurt = on_spurt,
    .data = data,
    .mode_request = TC_AMR_NO_REQUEST,
    .packet = { .sequence = (guint16) g_random_int (), .timestamp = g_random_int () },
  };
  return self;
}

void
tc_sender_free (TcSender *self)
{
  tc_sender_end_spurt (self);
  g_free (self);
}
