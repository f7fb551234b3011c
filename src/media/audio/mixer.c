/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/mixer.h"

/* 12 dB, at which a second call can still be followed. */
#define BACKGROUND_DIVISOR 4

void
tc_mixer_add (TcMixer *self, TcMixLayer layer, const gint16 samples[TC_FRAME_SAMPLES])
{
  gint32 *sum = layer == TC_MIX_FOREGROUND ? self->foreground : self->background;

  self->has_foreground |= layer == TC_MIX_FOREGROUND;
  for (guint i = 0; i < TC_FRAME_SAMPLES; i++)
    sum[i] += samples[i];
}

void
tc_mixer_finish (const TcMixer *self, gint16 out[TC_FRAME_SAMPLES])
{
  int divisor = self->has_foreground ? BACKGROUND_DIVISOR : 1;

  for (guint i = 0; i < TC_FRAME_SAMPLES; i++)
    {
      gint32 sum = self->foreground[i] + self->background[i] / divisor;

      out[i] = (gint16) CLAMP (sum, G_MININT16, G_MAXINT16);
    }
}

int
tc_frame_get_peak (const gint16 samples[TC_FRAME_SAMPLES])
{
  int peak = 0;

  for (guint i = 0; i < TC_FRAME_SAMPLES; i++)
    peak = MAX (peak, ABS (samples[i]));

  return MIN (peak, G_MAXINT16);
}
