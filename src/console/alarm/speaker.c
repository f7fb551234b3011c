/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/alarm/speaker.h"

#include <glib/gi18n.h>
#include <math.h>

#include "media/audio/sound-server.h"

#define RATE 44100
#define LATENCY_US 200000
#define FADE_S 0.008
#define UNDER_SPEECH 0.2

typedef struct
{
  double start;
  double length;
  double frequency;
} Note;

typedef struct
{
  double period;
  double level;
  Note notes[6];
} Pattern;

/* A rising triplet, twice, for an alert; an unbroken warble once it is overdue; two low, slow notes
 * for a fault; two bright, falling ones for a chime. */
static const Pattern patterns[] = {
  [TC_TONE_CHIME] = { 10, 0.6, { { 0, 0.25, 1047 }, { 0.28, 0.5, 784 } } },
  [TC_TONE_FAULT] = { 5, 0.45, { { 0, 0.3, 440 }, { 0.4, 0.45, 330 } } },
  [TC_TONE_ALERT] = { 2,
                      0.8,
                      { { 0, 0.14, 784 },
                        { 0.17, 0.14, 988 },
                        { 0.34, 0.2, 1319 },
                        { 0.7, 0.14, 784 },
                        { 0.87, 0.14, 988 },
                        { 1.04, 0.2, 1319 } } },
  [TC_TONE_OVERDUE] = { 0.5, 1, { { 0, 0.22, 1568 }, { 0.25, 0.22, 1175 } } },
};

struct _TcSpeaker
{
  TcSpeakerFunc on_changed;
  gpointer data;

  TcSoundServer *server; /* a connection of its own, so that the tone does not depend on speech */
  pa_stream *stream;
  const char *problem;

  TcTone tone;
  double level;
  gboolean is_lowered;
  guint64 frame;
};

static gint16
get_sample (const Pattern *pattern, guint64 frame)
{
  double time = fmod ((double) frame / RATE, pattern->period);

  for (gsize i = 0; i < G_N_ELEMENTS (pattern->notes); i++)
    {
      const Note *note = &pattern->notes[i];
      double into = time - note->start;
      double phase = 2 * G_PI * note->frequency * into;

      /* The overtone carries across a room, and the fade keeps it from clicking. */
      if (into >= 0 && into < note->length)
        return (gint16) (G_MAXINT16 * pattern->level
                         * MIN (MIN (into, note->length - into) / FADE_S, 1)
                         * (0.75 * sin (phase) + 0.25 * sin (3 * phase)));
    }

  return 0;
}

static void
on_writable (pa_stream *stream, size_t length, void *data)
{
  TcSpeaker *self = data;
  gsize count = length / sizeof (gint16);
  double level =
      (self->tone == TC_TONE_OVERDUE ? 1 : self->level) * (self->is_lowered ? UNDER_SPEECH : 1);
  gint16 *samples = g_new (gint16, count);

  for (gsize i = 0; i < count; i++)
    samples[i] = (gint16) (level * get_sample (&patterns[self->tone], self->frame++));

  pa_stream_write (stream, samples, count * sizeof (gint16), g_free, 0, PA_SEEK_RELATIVE);
}

static void
set_problem (TcSpeaker *self, const char *problem)
{
  if (problem == self->problem)
    return;

  self->problem = problem;
  self->on_changed (self->data);
}

static void
stop_stream (TcSpeaker *self)
{
  if (self->stream == NULL)
    return;

  pa_stream_set_write_callback (self->stream, NULL, NULL);
  pa_stream_set_state_callback (self->stream, NULL, NULL);
  pa_stream_disconnect (self->stream);
  g_clear_pointer (&self->stream, pa_stream_unref);
}

static void
on_stream_state (pa_stream *stream, void *data)
{
  TcSpeaker *self = data;

  if (pa_stream_get_state (stream) != PA_STREAM_FAILED)
    return;

  tc_sound_server_retry (self->server);
  set_problem (self, _ ("The sound server will not play the tone."));
}

static void
restart_stream (TcSpeaker *self)
{
  const pa_sample_spec format = { PA_SAMPLE_S16NE, RATE, 1 };
  const pa_buffer_attr buffer = { G_MAXUINT32, (guint32) pa_usec_to_bytes (LATENCY_US, &format),
                                  G_MAXUINT32, G_MAXUINT32, G_MAXUINT32 };
  pa_context *context = tc_sound_server_get_context (self->server);
  pa_cvolume volume;

  stop_stream (self);
  if (self->tone == TC_TONE_NONE || context == NULL)
    return;

  self->frame = 0;
  self->stream = pa_stream_new (context, _ ("Alarm"), &format, NULL);
  pa_stream_set_write_callback (self->stream, on_writable, self);
  pa_stream_set_state_callback (self->stream, on_stream_state, self);

  /* A mixer remembers that somebody muted the last alarm. This one starts afresh. */
  pa_stream_connect_playback (self->stream, NULL, &buffer,
                              PA_STREAM_ADJUST_LATENCY | PA_STREAM_START_UNMUTED
                                  | PA_STREAM_RELATIVE_VOLUME,
                              pa_cvolume_reset (&volume, 1), NULL);
}

static void
on_survey (TcSoundSurvey *taken, const char *failure, gpointer data)
{
  g_autoptr (TcSoundSurvey) survey = taken;
  const TcSoundDevice *output = tc_sound_survey_find (survey, TC_SOUND_SPEAKER, NULL);
  TcSpeaker *self = data;

  if (failure != NULL || self->stream == NULL
      || !PA_STREAM_IS_GOOD (pa_stream_get_state (self->stream)))
    restart_stream (self);

  if (output == NULL)
    set_problem (self, _ ("There is no sound output."));
  else
    set_problem (self, output->is_muted ? _ ("The sound output is muted.") : NULL);
}

TcSpeaker *
tc_speaker_new (TcSpeakerFunc on_changed, gpointer data)
{
  TcSpeaker *self = g_new (TcSpeaker, 1);

  *self = (TcSpeaker){ on_changed, data, tc_sound_server_new (on_survey, self) };
  return self;
}

void
tc_speaker_free (TcSpeaker *self)
{
  stop_stream (self);
  tc_sound_server_free (self->server);
  g_free (self);
}

void
tc_speaker_set_tone (TcSpeaker *self, TcTone tone)
{
  if (tone == self->tone)
    return;

  self->tone = tone;
  restart_stream (self);
}

void
tc_speaker_set_level (TcSpeaker *self, double level)
{
  self->level = level;
}

void
tc_speaker_set_lowered (TcSpeaker *self, gboolean is_lowered)
{
  self->is_lowered = is_lowered;
}

const char *
tc_speaker_get_problem (TcSpeaker *self)
{
  return self->problem;
}
