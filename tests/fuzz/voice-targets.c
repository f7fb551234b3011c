/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "voice-targets.h"

#include "mcptt/floor/participant.h"
#include "mcptt/floor/server.h"
#include "mcptt/sdp.h"
#include "media/audio/clip.h"
#include "media/audio/jitter-buffer.h"
#include "media/audio/spurt.h"
#include "media/rtp.h"

void
fuzz_clip (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) clip = tc_clip_parse (input, "input", &error);

  g_assert_true ((clip == NULL) == (error != NULL));
  g_assert_true (clip == NULL || (g_bytes_get_size (clip) > 0 && g_bytes_get_size (clip) % 2 == 0));
}

typedef struct
{
  McpttFloorParticipant *participant;
  McpttFloorServer *server;
  McpttFloorMember *members[3];
  gint64 now;
} Floor;

static void
compare_message (const McpttFloorMessage *message, gpointer data)
{
  const McpttFloorMessage *original = data;

  g_assert_true (message->kind == original->kind && message->fields == original->fields);
  g_assert_cmpstr (message->talker, ==, original->talker);
}

static void
rewrite_message (const McpttFloorMessage *message, gpointer unused)
{
  guint8 datagram[MCPTT_FLOOR_MAX_SIZE];
  gsize size = mcptt_floor_write (message, datagram);

  g_assert_true (mcptt_floor_read (datagram, size, compare_message, (gpointer) message));
}

static void
feed_message (const McpttFloorMessage *message, gpointer data)
{
  Floor *floor = data;
  McpttFloorMember *member = floor->members[message->ssrc % G_N_ELEMENTS (floor->members)];
  guint32 ssrc = 0;

  g_assert_true (g_utf8_validate (message->talker, -1, NULL));
  rewrite_message (message, NULL);

  floor->now += (message->ssrc >> 24) * (G_TIME_SPAN_SECOND / 50);
  mcptt_floor_server_on_time (floor->server, floor->now);
  mcptt_floor_server_on_message (floor->server, member, message, floor->now);
  if (message->wants_ack)
    mcptt_floor_server_on_media (floor->server, member, floor->now, &ssrc);

  /* Nobody has pressed the key, so nothing may let it talk. */
  mcptt_floor_participant_on_time (floor->participant, floor->now);
  mcptt_floor_participant_on_message (floor->participant, message, floor->now);
  g_assert_cmpint (mcptt_floor_participant_get_status (floor->participant).state, <=,
                   MCPTT_FLOOR_STATE_TAKEN);
}

void
fuzz_floor (GBytes *input)
{
  g_autoptr (McpttFloorParticipant) participant =
      mcptt_floor_participant_new (&(McpttFloorTerms){ TRUE }, rewrite_message, NULL);
  g_autoptr (McpttFloorServer) server = mcptt_floor_server_new (5, 1, rewrite_message);
  Floor floor = { participant, server, .now = 1 };

  for (guint i = 0; i < G_N_ELEMENTS (floor.members); i++)
    floor.members[i] = mcptt_floor_server_join (
        server, &(McpttFloorMemberSetup){ "sip:a@b", .rank = i / 2, .may_queue = i > 0 }, NULL, 1);

  mcptt_floor_read (g_bytes_get_data (input, NULL), g_bytes_get_size (input), feed_message, &floor);
}

/* Whatever is offered, our answer can be read, and is as usable as the offer. */
void
fuzz_media (GBytes *input)
{
  g_autoptr (McpttSdp) sdp = mcptt_sdp_new ("127.0.0.1");
  g_autoptr (GBytes) answer = NULL;
  McpttMedia offered;
  McpttMedia answered;

  mcptt_sdp_set_media (sdp, &(McpttSdpSetup){ .audio_port = 4000, .floor_port = 4002 });
  answer = mcptt_sdp_describe (sdp, input);
  if (!mcptt_media_parse (&offered, input))
    return;

  g_assert_true (mcptt_media_parse (&answered, answer));
  g_assert_true ((answered.speech == MCPTT_SPEECH_USABLE)
                 == (offered.speech == MCPTT_SPEECH_USABLE));
  g_assert_false (mcptt_sdp_get_remote (sdp)->options.granted);
}

static void
check_repacking (const TcAmrPayload *payload, McpttLayout layout)
{
  guint8 packed[TC_AMR_MAX_PAYLOAD_SIZE];
  gsize size = tc_amr_pack (payload, layout, packed);
  TcAmrPayload again;

  g_assert_true (tc_amr_unpack (&again, &layout, packed, size));
  g_assert_cmpmem (again.frames, again.n_frames * sizeof (TcAmrFrame), payload->frames,
                   payload->n_frames * sizeof (TcAmrFrame));
}

/* The input is datagrams, each after a byte with its size. */
void
fuzz_rtp (GBytes *input)
{
  g_autoptr (TcJitterBuffer) buffer = tc_jitter_buffer_new ();
  g_autoptr (TcSpurt) spurt = tc_spurt_new ();
  gsize size = 0;
  const guint8 *bytes = g_bytes_get_data (input, &size);

  for (gsize at = 0; at < size && at + 1 + bytes[at] <= size; at += 1 + bytes[at])
    {
      g_autofree guint8 *datagram = g_memdup2 (bytes + at + 1, bytes[at]);
      McpttLayout layout = MCPTT_LAYOUT_UNKNOWN;
      TcRtpPacket packet;
      TcAmrPayload payload;

      if (!tc_rtp_parse (&packet, datagram, bytes[at])
          || !tc_amr_unpack (&payload, &layout, packet.payload, packet.payload_size))
        continue;

      check_repacking (&payload, MCPTT_LAYOUT_BANDWIDTH_EFFICIENT);
      check_repacking (&payload, MCPTT_LAYOUT_OCTET_ALIGNED);
      tc_jitter_buffer_put (buffer, packet.timestamp, payload.frames);
      tc_spurt_add (spurt, packet.timestamp, payload.frames);
      for (guint i = 0; i < packet.sequence % 4U; i++)
        tc_jitter_buffer_take (buffer, payload.frames);
    }

  g_assert_cmpuint (spurt->frames->len, <=, TC_CLIP_MAX_FRAMES);
}
