/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/conference.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "media/thread.h"

#define BATCH_SIZE 64

/* A member may send to each port four times as fast as speech needs, and more after a stall.
 * Without a limit, the relay would multiply a flood by the number of listeners. */
#define PACKET_INTERVAL (TC_FRAME_TIME / 4)
#define BURST_TIME (400 * PACKET_INTERVAL)

typedef struct
{
  TcConference *conference;
  TcMediaPeer peer;
  McpttFloorMember *floor;
  gint64 paid_until[TC_N_PORTS];
} Member;

struct _TcConference
{
  char *name;
  TcPorts *ports;
  GSource *source;
  McpttFloorServer *floor;
  GPtrArray *members;
  GHashTable *by_key;
  GHashTable *by_address[TC_N_PORTS];
  gint64 now;

  guint64 malformed;
  guint64 strangers;
  guint64 excess;
};

/* One packet on its way to up to BATCH_SIZE members, in one system call. */
typedef struct
{
  guint8 payloads[MCPTT_LAYOUT_UNKNOWN][TC_AMR_MAX_PAYLOAD_SIZE];
  gsize sizes[MCPTT_LAYOUT_UNKNOWN]; /* 0 until somebody needs that layout */
  guint8 headers[BATCH_SIZE][TC_RTP_HEADER_SIZE];
  struct iovec parts[BATCH_SIZE][2];
  struct mmsghdr messages[BATCH_SIZE];
  guint length;
} Batch;

static void
send_floor (const McpttFloorMessage *message, gpointer data)
{
  Member *member = data;

  tc_media_peer_send_floor (&member->peer, member->conference->ports, message);
}

/* The system stops at a member that it cannot reach, and that one is passed over. */
static void
flush (TcConference *self, Batch *batch)
{
  int fd = tc_ports_get_fd (self->ports, TC_PORT_AUDIO);

  for (guint done = 0; done < batch->length;)
    {
      int sent = sendmmsg (fd, batch->messages + done, batch->length - done, 0);

      done += (guint) MAX (sent, 1);
    }

  batch->length = 0;
}

static void
add_to_batch (Batch *batch, Member *listener, TcRtpPacket packet, const TcAmrPayload *payload)
{
  McpttLayout layout = tc_media_peer_get_layout (&listener->peer);
  guint i = batch->length++;

  if (batch->sizes[layout] == 0)
    batch->sizes[layout] = tc_amr_pack (payload, layout, batch->payloads[layout]);

  packet.payload_type = listener->peer.payload_type;
  tc_rtp_write_header (&packet, batch->headers[i]);
  batch->parts[i][0] = (struct iovec){ batch->headers[i], TC_RTP_HEADER_SIZE };
  batch->parts[i][1] = (struct iovec){ batch->payloads[layout], batch->sizes[layout] };
  batch->messages[i].msg_hdr =
      (struct msghdr){ .msg_name = &listener->peer.audio,
                       .msg_namelen = tc_socket_address_get_size (&listener->peer.audio),
                       .msg_iov = batch->parts[i],
                       .msg_iovlen = G_N_ELEMENTS (batch->parts[i]) };
}

static void
relay (TcConference *self, const Member *talker, const TcRtpPacket *packet,
       const TcAmrPayload *payload)
{
  Batch batch = { .length = 0 };

  for (guint i = 0; i < self->members->len; i++)
    {
      Member *listener = self->members->pdata[i];

      if (listener != talker && listener->peer.receives)
        add_to_batch (&batch, listener, *packet, payload);
      if (batch.length == BATCH_SIZE)
        flush (self, &batch);
    }

  flush (self, &batch);
}

/* NULL for a packet that is to be dropped, which has then been counted. */
static Member *
admit (TcConference *self, TcPort port, const TcSocketAddress *from)
{
  Member *member = g_hash_table_lookup (self->by_address[port], from);

  if (member == NULL)
    self->strangers++;
  else if (member->paid_until[port] > self->now + BURST_TIME)
    self->excess++;
  else
    {
      member->paid_until[port] = MAX (member->paid_until[port], self->now) + PACKET_INTERVAL;
      return member;
    }

  return NULL;
}

static gboolean
on_audio (const TcSocketAddress *from, const guint8 *datagram, gsize size, gpointer data)
{
  TcConference *self = data;
  Member *member = admit (self, TC_PORT_AUDIO, from);
  TcSpeechResult result;
  TcRtpPacket packet;
  TcAmrPayload payload;

  if (member == NULL)
    return TRUE;

  result = tc_media_peer_read_speech (&member->peer, datagram, size, &packet, &payload);
  if (result == TC_SPEECH_READ
      && mcptt_floor_server_on_media (self->floor, member->floor, self->now, &packet.ssrc))
    {
      /* One member's wish for a mode must not bind all the others. */
      payload.mode_request = TC_AMR_NO_REQUEST;
      relay (self, member, &packet, &payload);
    }

  return result != TC_SPEECH_MALFORMED;
}

static void
on_floor_message (const McpttFloorMessage *message, gpointer data)
{
  Member *member = data;
  TcConference *self = member->conference;

  /* A datagram may hold a hundred, and each may cause a message to every member. */
  if (admit (self, TC_PORT_FLOOR, &member->peer.floor) != NULL)
    mcptt_floor_server_on_message (self->floor, member->floor, message, self->now);
}

static gboolean
on_floor (const TcSocketAddress *from, const guint8 *datagram, gsize size, gpointer data)
{
  Member *member = admit (data, TC_PORT_FLOOR, from);

  return member == NULL || mcptt_floor_read (datagram, size, on_floor_message, member);
}

static void
set_timer (TcConference *self)
{
  tc_media_source_set_deadline (self->source, mcptt_floor_server_get_deadline (self->floor));
}

/* Speech comes first, so that a Release does not overtake the last words. */
static gboolean
on_ready (gpointer data)
{
  TcConference *self = data;

  self->now = g_get_monotonic_time ();
  self->malformed += tc_ports_receive (self->ports, TC_PORT_AUDIO, on_audio, self);
  self->malformed += tc_ports_receive (self->ports, TC_PORT_FLOOR, on_floor, self);
  mcptt_floor_server_on_time (self->floor, self->now);
  set_timer (self);
  return G_SOURCE_CONTINUE;
}

static void
forget_addresses (TcConference *self, Member *member)
{
  g_hash_table_remove (self->by_address[TC_PORT_AUDIO], &member->peer.audio);
  g_hash_table_remove (self->by_address[TC_PORT_FLOOR], &member->peer.floor);
}

/* An address stays with whoever named it first, so that nobody can speak as another. */
static gboolean
claim_addresses (TcConference *self, const TcMemberSetup *setup)
{
  if (!g_hash_table_contains (self->by_address[TC_PORT_AUDIO], &setup->peer.audio)
      && !g_hash_table_contains (self->by_address[TC_PORT_FLOOR], &setup->peer.floor))
    return TRUE;

  tc_program_say (_ ("%s gets no audio in the call of %s: another member has the same address."),
                  setup->floor.id, self->name);
  return FALSE;
}

static void
place_member (TcConference *self, gconstpointer key, Member *member, const TcMemberSetup *setup)
{
  if (member == NULL)
    {
      member = g_new (Member, 1);
      *member = (Member){ .conference = self };
      g_ptr_array_add (self->members, member);
      g_hash_table_insert (self->by_key, (gpointer) key, member);
    }

  member->peer = setup->peer;
  g_hash_table_insert (self->by_address[TC_PORT_AUDIO], &member->peer.audio, member);
  if (tc_media_peer_has_floor (&member->peer))
    g_hash_table_insert (self->by_address[TC_PORT_FLOOR], &member->peer.floor, member);

  if (member->floor == NULL)
    member->floor = mcptt_floor_server_join (self->floor, &setup->floor, member, self->now);
  else
    mcptt_floor_server_update (self->floor, member->floor, &setup->floor, self->now);
}

void
tc_conference_set_member (TcConference *self, gconstpointer key, const TcMemberSetup *setup)
{
  Member *member = g_hash_table_lookup (self->by_key, key);

  self->now = g_get_monotonic_time ();
  /* A member's last words may be waiting behind its BYE. */
  if (member != NULL && setup == NULL)
    on_ready (self);
  if (member != NULL)
    forget_addresses (self, member);

  if (setup != NULL && claim_addresses (self, setup))
    place_member (self, key, member, setup);
  else if (member != NULL)
    {
      mcptt_floor_server_leave (self->floor, member->floor, self->now);
      g_hash_table_remove (self->by_key, key);
      g_ptr_array_remove (self->members, member);
    }

  set_timer (self);
}

void
tc_conference_request_floor (TcConference *self, gconstpointer key, guint32 audio_ssrc)
{
  Member *member = g_hash_table_lookup (self->by_key, key);

  if (member == NULL)
    return;

  mcptt_floor_server_request_implicitly (self->floor, member->floor, audio_ssrc,
                                         g_get_monotonic_time ());
  set_timer (self);
}

void
tc_conference_set_priority (TcConference *self, McpttPriority priority)
{
  mcptt_floor_server_set_priority (self->floor, priority);
}

TcConference *
tc_conference_new (const char *name, TcPorts *ports, guint talk_limit)
{
  TcConference *self = g_new (TcConference, 1);

  *self = (TcConference){
    .name = g_strdup (name),
    .ports = tc_ports_ref (ports),
    .source = tc_ports_watch (ports, on_ready, self),
    .floor = mcptt_floor_server_new (talk_limit, g_random_int (), send_floor),
    .members = g_ptr_array_new_with_free_func (g_free),
    .by_key = g_hash_table_new (NULL, NULL),
  };
  for (TcPort port = 0; port < TC_N_PORTS; port++)
    self->by_address[port] = g_hash_table_new (tc_socket_address_hash, tc_socket_address_equal);

  return self;
}

void
tc_conference_free (TcConference *self)
{
  if (self->malformed + self->strangers + self->excess > 0)
    tc_program_say (_ ("Packets dropped in the call of %s: %llu malformed, %llu from strangers, "
                       "%llu over a member’s limit."),
                    self->name, (unsigned long long) self->malformed,
                    (unsigned long long) self->strangers, (unsigned long long) self->excess);

  tc_media_source_clear (&self->source);
  for (TcPort port = 0; port < TC_N_PORTS; port++)
    g_hash_table_unref (self->by_address[port]);
  g_hash_table_unref (self->by_key);
  g_ptr_array_unref (self->members);
  mcptt_floor_server_free (self->floor);
  tc_ports_unref (self->ports);
  g_free (self->name);
  g_free (self);
}
