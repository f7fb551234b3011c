/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Turns the WAV file on standard input into an AMR-WB file, for build-aux/make-exercise-speech. */

#include <stdio.h>

#include "media/audio/clip.h"
#include "media/audio/codec.h"
#include "media/audio/spurt.h"

#define MODE 2 /* 12.65 kbit/s */

int
main (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) clip = tc_clip_load ("/dev/stdin", &error);
  g_autoptr (TcEncoder) encoder = tc_encoder_new ();
  g_autoptr (TcSpurt) spurt = tc_spurt_new ();
  g_autoptr (GBytes) file = NULL;
  gint16 samples[TC_FRAME_SAMPLES];

  if (clip == NULL)
    {
      g_printerr ("%s\n", error->message);
      return 1;
    }

  for (guint i = 0; tc_clip_get_frame (clip, i, samples); i++)
    {
      TcAmrFrame frame = tc_encoder_encode (encoder, MODE, samples);

      tc_spurt_add (spurt, i * TC_FRAME_SAMPLES, &frame);
    }

  file = tc_spurt_write (spurt);
  return fwrite (g_bytes_get_data (file, NULL), g_bytes_get_size (file), 1, stdout) != 1;
}
