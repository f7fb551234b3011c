/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/receiver.h"

#include "mcptt/floor/deadline.h"
#include "media/audio/codec.h"
#include "media/audio/jitter-buffer.h"

#define MAX_STREAMS 8

/* For so long after its last packet, the spurt of somebody who has lost the floor may go on. */
#define STRAGGLER_WAIT (200 * G_TIME_SPAN_MILLISECOND)
/* By then a speaker has played all that a jitter buffer holds. */
#define STREAM_LIFE (6 * G_TIME_SPAN_SECOND)

typedef struct
{
  guint32 ssrc;
  gint64 heard;
  TcJitterBuffer *buffer;
  TcDecoder *decoder;
  TcSpurt *spurt; /* NULL between spurts */
} Stream;

struct _TcReceiver
{
  McpttFloorParticipant *floor;
  TcMediaCounts *counts;
  TcSpurtFunc on_spurt;
  gpointer data;
  GPtrArray *streams; /* the oldest first */
};

static void
stream_free (gpointer data)
{
  Stream *stream = data;

  tc_jitter_buffer_free (stream->buffer);
  tc_decoder_free (stream->decoder);
  g_free (stream);
}

static void
end_spurt (TcReceiver *self, Stream *stream)
{
  if (stream->spurt == NULL)
    return;

  self->counts->missing += tc_spurt_count_missing (stream->spurt);
  self->on_spurt (g_steal_pointer (&stream->spurt), self->data);
}

/* Behind a server that keeps one SSRC for all, a new talker is the only sign of a new spurt. */
static void
follow_talker (TcReceiver *self, Stream *stream)
{
  const char *talker = mcptt_floor_participant_identify (self->floor, stream->ssrc);

  if (stream->spurt == NULL || talker == NULL)
    return;

  if (stream->spurt->talker == NULL)
    stream->spurt->talker = g_strdup (talker);
  else if (!g_str_equal (stream->spurt->talker, talker))
    end_spurt (self, stream);
}

static gboolean
is_between_spurts (gconstpointer stream, gconstpointer unused)
{
  return ((const Stream *) stream)->spurt == NULL;
}

static Stream *
ensure_stream (TcReceiver *self, guint32 ssrc)
{
  Stream *stream;
  guint index = 0;

  for (guint i = 0; i < self->streams->len; i++)
    if (((Stream *) self->streams->pdata[i])->ssrc == ssrc)
      return self->streams->pdata[i];

  if (self->streams->len == MAX_STREAMS)
    {
      if (!g_ptr_array_find_with_equal_func (self->streams, NULL, is_between_spurts, &index))
        return NULL;
      g_ptr_array_remove_index (self->streams, index);
    }

  stream = g_new (Stream, 1);
  *stream =
      (Stream){ .ssrc = ssrc, .buffer = tc_jitter_buffer_new (), .decoder = tc_decoder_new () };
  g_ptr_array_add (self->streams, stream);
  return stream;
}

void
tc_receiver_put (TcReceiver *self, const TcRtpPacket *packet, const TcAmrPayload *payload,
                 gint64 now)
{
  Stream *stream = ensure_stream (self, packet->ssrc);

  if (stream == NULL)
    {
      self->counts->refused++;
      return;
    }

  stream->heard = now;
  for (guint i = 0; i < payload->n_frames; i++)
    {
      guint32 timestamp = packet->timestamp + i * TC_FRAME_SAMPLES;

      self->counts->frames++;
      if (!tc_jitter_buffer_put (stream->buffer, timestamp, &payload->frames[i]))
        self->counts->late++;

      if (stream->spurt != NULL && tc_spurt_add (stream->spurt, timestamp, &payload->frames[i]))
        continue;

      end_spurt (self, stream);
      stream->spurt = tc_spurt_new ();
      tc_spurt_add (stream->spurt, timestamp, &payload->frames[i]);
    }
}

static gint64
get_deadline (TcReceiver *self, const Stream *stream)
{
  if (stream->spurt == NULL)
    return stream->heard + STREAM_LIFE;

  return stream->heard
         + (mcptt_floor_participant_expects (self->floor, stream->ssrc) ? MCPTT_END_OF_MEDIA
                                                                        : STRAGGLER_WAIT);
}

gint64
tc_receiver_review (TcReceiver *self, gint64 now)
{
  gint64 deadline = 0;

  for (guint i = 0; i < self->streams->len;)
    {
      Stream *stream = self->streams->pdata[i];

      follow_talker (self, stream);
      if (now >= get_deadline (self, stream))
        end_spurt (self, stream);

      if (now >= get_deadline (self, stream))
        g_ptr_array_remove_index (self->streams, i);
      else
        {
          deadline = mcptt_deadline_earlier (deadline, get_deadline (self, stream));
          i++;
        }
    }

  return deadline;
}

gboolean
tc_receiver_mix (TcReceiver *self, TcMixer *mixer, TcMixLayer layer)
{
  gboolean is_speaking = FALSE;

  for (guint i = 0; i < self->streams->len; i++)
    {
      Stream *stream = self->streams->pdata[i];
      gint16 samples[TC_FRAME_SAMPLES];
      TcAmrFrame frame;

      if (!tc_jitter_buffer_take (stream->buffer, &frame))
        continue;

      tc_decoder_decode (stream->decoder, &frame, samples);
      tc_mixer_add (mixer, layer, samples);
      is_speaking = TRUE;
    }

  return is_speaking;
}

TcReceiver *
tc_receiver_new (McpttFloorParticipant *floor, TcMediaCounts *counts, TcSpurtFunc on_spurt,
                 gpointer data)
{
  TcReceiver *self = g_new (TcReceiver, 1);

  *self =
      (TcReceiver){ floor, counts, on_spurt, data, g_ptr_array_new_with_free_func (stream_free) };
  return self;
}

void
tc_receiver_free (TcReceiver *self)
{
  for (guint i = 0; i < self->streams->len; i++)
    end_spurt (self, self->streams->pdata[i]);

  g_ptr_array_unref (self->streams);
  g_free (self);
}
