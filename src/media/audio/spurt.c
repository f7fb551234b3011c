/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/spurt.h"

#include "media/audio/clip.h"
#include "media/audio/jitter-buffer.h"

/* In frames. A timestamp that is further from the last has jumped, and the stream goes on. */
#define LONGEST_GAP 200
#define DEEPEST_REORDERING 50

static TcAmrFrame *
get_frame (const TcSpurt *self, guint index)
{
  return &g_array_index (self->frames, TcAmrFrame, index);
}

/* After a silence descriptor, a gap is DTX and no loss. */
static void
extend (TcSpurt *self, guint length)
{
  TcAmrType last = self->frames->len > 0
                       ? tc_amr_frame_get_type (get_frame (self, self->frames->len - 1))
                       : TC_AMR_LOST;
  TcAmrFrame filler = tc_amr_frame_make_empty (
      last == TC_AMR_SID || last == TC_AMR_NO_DATA ? TC_AMR_NO_DATA : TC_AMR_LOST);

  while (self->frames->len < length)
    g_array_append_val (self->frames, filler);
}

gboolean
tc_spurt_add (TcSpurt *self, guint32 timestamp, const TcAmrFrame *frame)
{
  const TcAmrFrame lost = tc_amr_frame_make_empty (TC_AMR_LOST);
  int length = (int) self->frames->len;
  int index = tc_frames_between (self->timestamp, timestamp);

  if (length == 0 || index > length + LONGEST_GAP || index < length - DEEPEST_REORDERING)
    {
      index = length;
      self->timestamp = timestamp - (guint32) length * TC_FRAME_SAMPLES;
    }

  if (index >= TC_CLIP_MAX_FRAMES)
    return FALSE;

  for (; index < 0; index++)
    {
      g_array_prepend_val (self->frames, lost);
      self->timestamp -= TC_FRAME_SAMPLES;
    }

  extend (self, (guint) index + 1);
  if (tc_amr_frame_get_type (get_frame (self, (guint) index)) > TC_AMR_SID)
    *get_frame (self, (guint) index) = *frame;
  return TRUE;
}

GTimeSpan
tc_spurt_get_duration (const TcSpurt *self)
{
  return self->frames->len * TC_FRAME_TIME;
}

guint
tc_spurt_count_missing (const TcSpurt *self)
{
  guint count = 0;

  for (guint i = 0; i < self->frames->len; i++)
    count += tc_amr_frame_get_type (get_frame (self, i)) == TC_AMR_LOST;

  return count;
}

GBytes *
tc_spurt_write (const TcSpurt *self)
{
  GString *file = g_string_new (TC_AMR_FILE_MAGIC);

  for (guint i = 0; i < self->frames->len; i++)
    g_string_append_len (file, (const char *) get_frame (self, i)->bytes,
                         (gssize) tc_amr_frame_get_size (get_frame (self, i)));

  return g_string_free_to_bytes (file);
}

TcSpurt *
tc_spurt_new (void)
{
  TcSpurt *self = g_new (TcSpurt, 1);

  *self = (TcSpurt){ .start = g_get_real_time (),
                     .frames = g_array_new (FALSE, FALSE, sizeof (TcAmrFrame)) };
  return self;
}

void
tc_spurt_free (TcSpurt *self)
{
  g_array_unref (self->frames);
  g_free (self->talker);
  g_free (self);
}
