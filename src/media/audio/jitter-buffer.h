/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/amr.h"

/* A TcJitterBuffer puts one stream's frames back in order and in step. It has no clock: the speaker
 * takes a frame every 20 ms by its own, and the buffer's depth follows the difference. */
typedef struct _TcJitterBuffer TcJitterBuffer;

TcJitterBuffer *tc_jitter_buffer_new (void);
void tc_jitter_buffer_free (TcJitterBuffer *self);

/* Returns FALSE if @frame has missed its turn. */
gboolean tc_jitter_buffer_put (TcJitterBuffer *self, guint32 timestamp, const TcAmrFrame *frame);

/* The next 20 ms, which for a gap is a TC_AMR_LOST. FALSE before the stream and after it. */
gboolean tc_jitter_buffer_take (TcJitterBuffer *self, TcAmrFrame *out_frame);

guint tc_jitter_buffer_get_length (TcJitterBuffer *self);

/* How many frames lie from one timestamp to another, to the nearest. Timestamps wrap. */
static inline int
tc_frames_between (guint32 from, guint32 to)
{
  gint64 samples = (gint32) (to - from);

  return (int) ((samples + (samples < 0 ? -1 : 1) * TC_FRAME_SAMPLES / 2) / TC_FRAME_SAMPLES);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcJitterBuffer, tc_jitter_buffer_free)
