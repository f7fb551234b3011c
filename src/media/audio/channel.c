/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/channel.h"

#include <glib/gi18n.h>

#include "mcptt/floor/deadline.h"
#include "media/audio/clip.h"
#include "media/audio/sender.h"
#include "media/thread.h"

#define COUNT_INTERVAL G_TIME_SPAN_SECOND

struct _TcChannel
{
  TcPorts *ports;
  TcMediaPeer peer;
  const TcChannelHandlers *handlers;
  gpointer data;
  GSource *source;

  McpttFloorParticipant *floor;
  McpttFloorStatus status; /* as last told */
  TcReceiver *receiver;
  TcSender *sender;
  TcMediaCounts counts;
  gint64 count_deadline;

  GBytes *clip; /* what this press is to say, or NULL */
  guint clip_frame;
  gint64 frame_deadline; /* for the clip's next frame, or the latest for the microphone's */
};

static void
send_floor (const McpttFloorMessage *message, gpointer data)
{
  TcChannel *self = data;

  tc_media_peer_send_floor (&self->peer, self->ports, message);
}

static void
on_heard (TcSpurt *spurt, gpointer data)
{
  TcChannel *self = data;

  self->handlers->heard (spurt, self->data);
  self->handlers->counted (&self->counts, self->data);
}

static gboolean
is_talking (const TcChannel *self)
{
  return self->status.state == MCPTT_FLOOR_STATE_TALKING;
}

static void
follow_floor (TcChannel *self, gint64 now)
{
  McpttFloorStatus status = mcptt_floor_participant_get_status (self->floor);
  gboolean was_talking = is_talking (self);

  if (mcptt_floor_status_equal (&status, &self->status))
    return;

  self->status = status;
  if (!is_talking (self))
    {
      self->frame_deadline = 0;
      tc_sender_end_spurt (self->sender);
    }
  else if (!was_talking)
    self->frame_deadline = self->clip != NULL ? now : now + MCPTT_END_OF_MEDIA;

  self->handlers->floor_changed (&status, self->data);
}

static void
lift_key (TcChannel *self, gint64 now)
{
  g_clear_pointer (&self->clip, g_bytes_unref);
  mcptt_floor_participant_release (self->floor, now);
  follow_floor (self, now);
}

static void
send_frame (TcChannel *self, const gint16 samples[TC_FRAME_SAMPLES])
{
  tc_sender_send (self->sender, mcptt_floor_participant_get_audio_ssrc (self->floor), samples);
}

static void
speak_clip (TcChannel *self, gint64 now)
{
  gint16 samples[TC_FRAME_SAMPLES];

  while (self->frame_deadline != 0 && now >= self->frame_deadline)
    if (tc_clip_get_frame (self->clip, self->clip_frame++, samples))
      {
        send_frame (self, samples);
        self->frame_deadline += TC_FRAME_TIME;
      }
    else
      lift_key (self, now);
}

/* Does what is due, tells what has changed, and sets the timer. */
static void
settle (TcChannel *self, gint64 now)
{
  gint64 deadline;

  mcptt_floor_participant_on_time (self->floor, now);
  follow_floor (self, now);

  if (self->clip != NULL && mcptt_floor_state_is_refusal (self->status.state))
    lift_key (self, now);
  else if (self->clip != NULL)
    speak_clip (self, now);
  else if (mcptt_deadline_take (&self->frame_deadline, now))
    {
      /* The server has taken the floor back by now, and need not say so. */
      mcptt_floor_participant_give_up (self->floor, _ ("The microphone delivers no sound."), now);
      follow_floor (self, now);
    }

  if (mcptt_deadline_take (&self->count_deadline, now))
    self->handlers->counted (&self->counts, self->data);

  deadline = mcptt_deadline_earlier (tc_receiver_review (self->receiver, now),
                                     mcptt_floor_participant_get_deadline (self->floor));
  deadline = mcptt_deadline_earlier (deadline, self->frame_deadline);
  tc_media_source_set_deadline (self->source,
                                mcptt_deadline_earlier (deadline, self->count_deadline));
}

static gboolean
is_from (TcChannel *self, const TcSocketAddress *from, const TcSocketAddress *peer)
{
  if (tc_socket_address_equal (from, peer))
    return TRUE;

  self->counts.refused++;
  return FALSE;
}

static gboolean
on_audio (const TcSocketAddress *from, const guint8 *datagram, gsize size, gpointer data)
{
  TcChannel *self = data;
  gint64 now = g_get_monotonic_time ();
  TcSpeechResult result;
  TcRtpPacket packet;
  TcAmrPayload payload;

  if (!is_from (self, from, &self->peer.audio))
    return TRUE;

  result = tc_media_peer_read_speech (&self->peer, datagram, size, &packet, &payload);
  if (result == TC_SPEECH_READ)
    {
      mcptt_floor_participant_on_media (self->floor, packet.ssrc, now);
      tc_sender_take_request (self->sender, &payload);
      tc_receiver_put (self->receiver, &packet, &payload, now);
    }

  return result != TC_SPEECH_MALFORMED;
}

static void
on_floor_message (const McpttFloorMessage *message, gpointer data)
{
  TcChannel *self = data;
  gint64 now = g_get_monotonic_time ();

  mcptt_floor_participant_on_message (self->floor, message, now);
  follow_floor (self, now);
  tc_receiver_review (self->receiver, now);
}

static gboolean
on_floor (const TcSocketAddress *from, const guint8 *datagram, gsize size, gpointer data)
{
  TcChannel *self = data;

  return !is_from (self, from, &self->peer.floor)
         || mcptt_floor_read (datagram, size, on_floor_message, self);
}

/* Speech comes first, so that the end of a spurt is not taken for the start of another. */
static gboolean
on_ready (gpointer data)
{
  TcChannel *self = data;
  TcMediaCounts *counts = &self->counts;
  guint64 dropped = counts->malformed + counts->refused;
  gint64 now;

  counts->malformed += tc_ports_receive (self->ports, TC_PORT_AUDIO, on_audio, self);
  counts->malformed += tc_ports_receive (self->ports, TC_PORT_FLOOR, on_floor, self);

  now = g_get_monotonic_time ();
  if (counts->malformed + counts->refused > dropped && self->count_deadline == 0)
    self->count_deadline = now + COUNT_INTERVAL;

  settle (self, now);
  return G_SOURCE_CONTINUE;
}

void
tc_channel_press (TcChannel *self, GBytes *clip, McpttImplicitRequest implicit)
{
  gint64 now = g_get_monotonic_time ();

  /* The key that is held goes on, but a clip gives way to what follows it. */
  if (self->clip != NULL || clip != NULL)
    lift_key (self, now);

  self->clip = clip != NULL ? g_bytes_ref (clip) : NULL;
  self->clip_frame = 0;
  if (self->peer.receives)
    mcptt_floor_participant_press (self->floor, implicit, now);
  else
    mcptt_floor_participant_give_up (self->floor, _ ("You may only listen to this call."), now);

  settle (self, now);
}

void
tc_channel_release (TcChannel *self)
{
  gint64 now = g_get_monotonic_time ();

  lift_key (self, now);
  settle (self, now);
}

void
tc_channel_give_up (TcChannel *self, const char *reason)
{
  gint64 now = g_get_monotonic_time ();

  mcptt_floor_participant_give_up (self->floor, reason, now);
  settle (self, now);
}

gboolean
tc_channel_wants_microphone (TcChannel *self)
{
  return is_talking (self) && self->clip == NULL;
}

void
tc_channel_capture (TcChannel *self, const gint16 samples[TC_FRAME_SAMPLES])
{
  if (!tc_channel_wants_microphone (self))
    return;

  send_frame (self, samples);
  self->frame_deadline = g_get_monotonic_time () + MCPTT_END_OF_MEDIA;
}

gboolean
tc_channel_mix (TcChannel *self, TcMixer *mixer, TcMixLayer layer)
{
  return tc_receiver_mix (self->receiver, mixer, layer);
}

void
tc_channel_set_up (TcChannel *self, const TcChannelSetup *setup)
{
  self->peer = setup->peer;
  mcptt_floor_participant_set_terms (self->floor, &setup->terms);
}

TcChannel *
tc_channel_new (TcPorts *ports, const TcChannelSetup *setup, const TcChannelHandlers *handlers,
                gpointer data)
{
  TcChannel *self = g_new (TcChannel, 1);

  *self = (TcChannel){
    .ports = tc_ports_ref (ports), .peer = setup->peer, .handlers = handlers, .data = data
  };
  self->floor = mcptt_floor_participant_new (&setup->terms, send_floor, self);
  self->receiver = tc_receiver_new (self->floor, &self->counts, on_heard, self);
  self->sender = tc_sender_new (ports, &self->peer, handlers->said, data);
  self->source = tc_ports_watch (ports, on_ready, self);
  return self;
}

void
tc_channel_free (TcChannel *self)
{
  /* The last words of a call may be waiting behind its BYE. */
  on_ready (self);
  lift_key (self, g_get_monotonic_time ());

  tc_media_source_clear (&self->source);
  tc_sender_free (self->sender);
  tc_receiver_free (self->receiver);
  mcptt_floor_participant_free (self->floor);
  tc_ports_unref (self->ports);
  g_free (self);
}
