/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/jitter-buffer.h"

/* All of these count frames. */
#define CAPACITY 256
#define FIRST_MARGIN 2 /* how long before its turn a frame should be here */
#define MAX_MARGIN 10
#define WINDOW 25      /* the arrivals after which the depth is reviewed */
#define LONGEST_GAP 25 /* longer than DTX leaves between its frames */

typedef struct
{
  gboolean is_filled;
  TcAmrFrame frame;
} Slot;

struct _TcJitterBuffer
{
  Slot slots[CAPACITY];
  guint head;        /* the slot whose turn is next */
  guint32 timestamp; /* of that slot */
  guint32 newest;
  guint length;
  gboolean is_running;
  gboolean has_played;
  guint gap;   /* turns for which the buffer has been empty */
  guint pause; /* turns to wait, so that it gets deeper */

  int margin;
  int least_margin; /* in this window */
  guint arrivals;
};

static void
begin_window (TcJitterBuffer *self)
{
  self->least_margin = CAPACITY;
  self->arrivals = 0;
}

static void
restart (TcJitterBuffer *self, guint32 timestamp)
{
  for (guint i = 0; i < CAPACITY; i++)
    self->slots[i].is_filled = FALSE;

  self->timestamp = timestamp - (guint32) self->margin * TC_FRAME_SAMPLES;
  self->newest = timestamp;
  self->length = self->pause = 0;
  self->is_running = TRUE;
  self->has_played = FALSE;
  begin_window (self);
}

static Slot
advance (TcJitterBuffer *self)
{
  Slot slot = self->slots[self->head];

  self->slots[self->head].is_filled = FALSE;
  self->length -= slot.is_filled ? 1 : 0;
  self->head = (self->head + 1) % CAPACITY;
  self->timestamp += TC_FRAME_SAMPLES;
  return slot;
}

/* The sender's clock runs faster than the speaker's, or a burst has followed a stall. */
static void
review_depth (TcJitterBuffer *self, int margin)
{
  self->least_margin = MIN (self->least_margin, margin);
  if (++self->arrivals < WINDOW)
    return;

  if (self->least_margin > self->margin)
    advance (self);
  begin_window (self);
}

gboolean
tc_jitter_buffer_put (TcJitterBuffer *self, guint32 timestamp, const TcAmrFrame *frame)
{
  gboolean is_in_time;
  Slot *slot;
  int ahead;

  if (!self->is_running || ABS (tc_frames_between (self->timestamp, timestamp)) >= CAPACITY)
    restart (self, timestamp);

  ahead = tc_frames_between (self->timestamp, timestamp);
  is_in_time = ahead >= 0;

  /* It has been overtaken, so such frames need more time. */
  if (!is_in_time && tc_frames_between (self->newest, timestamp) <= 0)
    {
      if (self->margin < MAX_MARGIN)
        {
          self->margin++;
          self->pause++;
        }
      return FALSE;
    }

  /* The stream has stalled, or its clock is slow. We go back for it, and so lose no word. */
  if (!is_in_time)
    {
      self->timestamp = timestamp;
      ahead = 0;
    }

  slot = &self->slots[(self->head + (guint) ahead) % CAPACITY];
  self->length += slot->is_filled ? 0 : 1;
  *slot = (Slot){ TRUE, *frame };
  self->gap = 0;
  if (tc_frames_between (self->newest, timestamp) > 0)
    self->newest = timestamp;

  review_depth (self, ahead);
  return is_in_time;
}

gboolean
tc_jitter_buffer_take (TcJitterBuffer *self, TcAmrFrame *out_frame)
{
  Slot slot = { FALSE };

  if (self->length == 0 && self->is_running && ++self->gap > LONGEST_GAP)
    self->is_running = FALSE;
  if (!self->is_running)
    return FALSE;

  if (self->pause > 0)
    self->pause--;
  else
    slot = advance (self);

  self->has_played |= slot.is_filled;
  *out_frame = slot.is_filled ? slot.frame : tc_amr_frame_make_empty (TC_AMR_LOST);
  return self->has_played;
}

guint
tc_jitter_buffer_get_length (TcJitterBuffer *self)
{
  return self->length;
}

TcJitterBuffer *
tc_jitter_buffer_new (void)
{
  TcJitterBuffer *self = g_new0 (TcJitterBuffer, 1);

  self->margin = FIRST_MARGIN;
  return self;
}

void
tc_jitter_buffer_free (TcJitterBuffer *self)
{
  g_free (self);
}
