/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/tone.h"

#include <math.h>

#include "media/amr.h"

#define AMPLITUDE 8000.0
#define RAMP_SAMPLES 80.0 /* at both ends of a note, which would otherwise click */
#define MAX_NOTES 4

typedef struct
{
  guint hertz; /* 0 for a rest */
  guint ms;
} Note;

GBytes *
tc_call_tone_make (TcCallTone tone)
{
  static const Note tunes[][MAX_NOTES] = {
    [TC_CALL_TONE_GRANT] = { { 1200, 50 }, { 1600, 70 } },
    [TC_CALL_TONE_DENIAL] = { { 300, 180 }, { 0, 60 }, { 300, 180 } },
    [TC_CALL_TONE_RING] = { { 520, 350 }, { 0, 150 }, { 520, 350 } },
    [TC_CALL_TONE_TEST] = { { 440, 250 }, { 554, 250 }, { 659, 400 } },
  };
  GByteArray *samples = g_byte_array_new ();

  for (const Note *note = tunes[tone]; note->ms > 0; note++)
    for (guint i = 0, length = note->ms * TC_SAMPLE_RATE / 1000; i < length; i++)
      {
        double envelope = MIN (MIN (i, length - i) / RAMP_SAMPLES, 1);
        gint16 sample =
            (gint16) (AMPLITUDE * envelope * sin (2 * G_PI * note->hertz * i / TC_SAMPLE_RATE));

        g_byte_array_append (samples, (const guint8 *) &sample, sizeof sample);
      }

  return g_byte_array_free_to_bytes (samples);
}
