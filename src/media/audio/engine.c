/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/engine.h"

#include <glib/gi18n.h>

#include "media/audio/clip.h"
#include "media/audio/devices.h"
#include "media/thread.h"

#define MAX_TEST_SIZE (10 * sizeof (gint16) * TC_SAMPLE_RATE)
#define LINGER_FRAMES 25 /* of silence before the speaker is shut, in which it plays the rest */

typedef struct
{
  TcEngine *engine;
  guint id;
  TcChannel *channel;
  McpttFloorState state;
} Call;

typedef struct
{
  GBytes *clip; /* NULL once it has ended */
  guint frame;
} Playback;

struct _TcEngine
{
  int *peaks;
  TcAudioReportFunc on_report;
  gpointer data;

  TcDevices *devices;
  GSource *review; /* pending while what the devices should do may have changed */
  GPtrArray *calls;
  guint selected;
  Playback speech;
  Playback tone;
  guint linger;
  gboolean is_playing;
  GByteArray *test; /* what the microphone has heard in its test; NULL outside one */
};

static void
report (TcEngine *self, const TcAudioReport *news)
{
  self->on_report (news, self->data);
}

static void
start_playback (Playback *playback, GBytes *clip)
{
  g_clear_pointer (&playback->clip, g_bytes_unref);
  *playback = (Playback){ clip != NULL ? g_bytes_ref (clip) : NULL };
}

static void
play_tone (TcEngine *self, TcCallTone tone)
{
  g_autoptr (GBytes) clip = tc_call_tone_make (tone);

  start_playback (&self->tone, clip);
}

static void
set_playing (TcEngine *self, gboolean is_playing)
{
  if (self->is_playing != is_playing)
    report (self, &(TcAudioReport){ .kind = TC_AUDIO_PLAYING, .is_playing = is_playing });
  self->is_playing = is_playing;
}

static const char *
explain_no_microphone (void)
{
  return _ ("There is no microphone to talk into.");
}

/* This alone opens the microphone. */
static void
review_microphone (TcEngine *self)
{
  gboolean is_lacking = tc_devices_lack (self->devices, TC_SOUND_MICROPHONE);
  gboolean is_wanted = self->test != NULL;

  for (guint i = 0; i < self->calls->len; i++)
    {
      TcChannel *channel = ((Call *) self->calls->pdata[i])->channel;

      if (is_lacking && tc_channel_wants_microphone (channel))
        tc_channel_give_up (channel, explain_no_microphone ());
      is_wanted |= tc_channel_wants_microphone (channel);
    }

  tc_devices_set_wanted (self->devices, TC_SOUND_MICROPHONE, is_wanted);
  if (!is_wanted || is_lacking)
    g_atomic_int_set (&self->peaks[TC_SOUND_MICROPHONE], 0);
}

/* In a call the speaker runs all the time, so that it does not cut the first word. */
static void
review_speaker (TcEngine *self)
{
  gboolean is_lacking = tc_devices_lack (self->devices, TC_SOUND_SPEAKER);
  gboolean is_wanted;

  if (is_lacking)
    {
      start_playback (&self->speech, NULL);
      start_playback (&self->tone, NULL);
    }

  is_wanted = self->calls->len > 0 || self->speech.clip != NULL || self->tone.clip != NULL
              || self->linger > 0;
  tc_devices_set_wanted (self->devices, TC_SOUND_SPEAKER, is_wanted);
  if (!is_wanted || is_lacking)
    {
      set_playing (self, FALSE);
      g_atomic_int_set (&self->peaks[TC_SOUND_SPEAKER], 0);
    }
}

static gboolean
on_review (gpointer data)
{
  TcEngine *self = data;

  tc_media_source_clear (&self->review);
  review_microphone (self);
  review_speaker (self);
  return G_SOURCE_REMOVE;
}

/* Neither a channel nor a device may be changed from within its own handlers. */
static void
queue_review (TcEngine *self)
{
  if (self->review == NULL)
    self->review = tc_media_timeout_new (0, on_review, self);
}

/* It falls slowly, so that a meter which looks now and then misses no syllable. */
static void
measure (TcEngine *self, TcSoundRole role, const gint16 samples[TC_FRAME_SAMPLES])
{
  int fallen = g_atomic_int_get (&self->peaks[role]) * 3 / 4;
  int peak = tc_frame_get_peak (samples);

  g_atomic_int_set (&self->peaks[role], MAX (peak, fallen));
}

static gboolean
mix_playback (Playback *playback, TcMixer *mixer, TcMixLayer layer)
{
  gint16 samples[TC_FRAME_SAMPLES];

  if (playback->clip != NULL && tc_clip_get_frame (playback->clip, playback->frame++, samples))
    tc_mixer_add (mixer, layer, samples);
  else
    start_playback (playback, NULL);

  return playback->clip != NULL;
}

static void
on_fill (gint16 samples[TC_FRAME_SAMPLES], gpointer data)
{
  TcEngine *self = data;
  TcMixer mixer = { 0 };
  gboolean has_speech = mix_playback (&self->speech, &mixer, TC_MIX_FOREGROUND);
  gboolean has_tone = mix_playback (&self->tone, &mixer, TC_MIX_BACKGROUND);

  for (guint i = 0; i < self->calls->len; i++)
    {
      const Call *call = self->calls->pdata[i];

      has_speech |=
          tc_channel_mix (call->channel, &mixer,
                          call->id == self->selected ? TC_MIX_FOREGROUND : TC_MIX_BACKGROUND);
    }

  tc_mixer_finish (&mixer, samples);
  measure (self, TC_SOUND_SPEAKER, samples);
  set_playing (self, has_speech);

  if (has_speech || has_tone)
    self->linger = LINGER_FRAMES;
  else if (self->linger > 0 && --self->linger == 0)
    queue_review (self);
}

static void
on_captured (const gint16 samples[TC_FRAME_SAMPLES], gpointer data)
{
  TcEngine *self = data;

  measure (self, TC_SOUND_MICROPHONE, samples);
  for (guint i = 0; i < self->calls->len; i++)
    tc_channel_capture (((Call *) self->calls->pdata[i])->channel, samples);

  if (self->test != NULL && self->test->len < MAX_TEST_SIZE)
    g_byte_array_append (self->test, (const guint8 *) samples, TC_FRAME_SAMPLES * sizeof *samples);
}

static void
on_surveyed (TcSoundSurvey *survey, gpointer data)
{
  report (data,
          &(TcAudioReport){ .kind = TC_AUDIO_SURVEY, .survey = tc_sound_survey_ref (survey) });
  queue_review (data);
}

static void
on_floor_changed (const McpttFloorStatus *status, gpointer data)
{
  Call *call = data;

  if (status->state != call->state && status->state == MCPTT_FLOOR_STATE_TALKING)
    play_tone (call->engine, TC_CALL_TONE_GRANT);
  else if (status->state != call->state && mcptt_floor_state_is_refusal (status->state))
    play_tone (call->engine, TC_CALL_TONE_DENIAL);

  call->state = status->state;
  report (call->engine,
          &(TcAudioReport){ .kind = TC_AUDIO_FLOOR, .channel = call->id, .floor = *status });
  queue_review (call->engine);
}

static void
on_heard (TcSpurt *spurt, gpointer data)
{
  Call *call = data;

  report (call->engine,
          &(TcAudioReport){ .kind = TC_AUDIO_HEARD, .channel = call->id, .spurt = spurt });
}

static void
on_said (TcSpurt *spurt, gpointer data)
{
  Call *call = data;

  report (call->engine,
          &(TcAudioReport){ .kind = TC_AUDIO_SAID, .channel = call->id, .spurt = spurt });
}

static void
on_counted (const TcMediaCounts *counts, gpointer data)
{
  Call *call = data;

  report (call->engine,
          &(TcAudioReport){ .kind = TC_AUDIO_COUNTED, .channel = call->id, .counts = *counts });
}

static void
call_free (gpointer data)
{
  Call *call = data;

  tc_channel_free (call->channel);
  report (call->engine, &(TcAudioReport){ .kind = TC_AUDIO_CLOSED, .channel = call->id });
  g_free (call);
}

static TcChannel *
find_channel (TcEngine *self, guint id, guint *out_index)
{
  for (*out_index = 0; *out_index < self->calls->len; ++*out_index)
    if (((Call *) self->calls->pdata[*out_index])->id == id)
      return ((Call *) self->calls->pdata[*out_index])->channel;

  return NULL;
}

static void
press (TcEngine *self, TcChannel *channel, const TcAudioCommand *command)
{
  if (command->clip == NULL && tc_devices_lack (self->devices, TC_SOUND_MICROPHONE))
    tc_channel_give_up (channel, explain_no_microphone ());
  else
    tc_channel_press (channel, command->clip, command->implicit);
}

/* The press comes with it, or the grant that is waiting in the socket would be sent back. */
static void
open_call (TcEngine *self, const TcAudioCommand *command)
{
  static const TcChannelHandlers handlers = {
    .floor_changed = on_floor_changed, .heard = on_heard, .said = on_said, .counted = on_counted
  };
  Call *call = g_new (Call, 1);

  *call = (Call){ .engine = self, .id = command->channel };
  call->channel = tc_channel_new (command->ports, &command->setup, &handlers, call);
  g_ptr_array_add (self->calls, call);
  if (command->is_on)
    press (self, call->channel, command);
}

static void
test_microphone (TcEngine *self, gboolean is_on)
{
  g_autoptr (GBytes) heard =
      self->test != NULL ? g_byte_array_free_to_bytes (g_steal_pointer (&self->test)) : NULL;

  if (is_on)
    self->test = g_byte_array_new ();
  if (is_on || heard != NULL)
    start_playback (&self->speech, is_on ? NULL : heard);
}

void
tc_engine_obey (TcEngine *self, const TcAudioCommand *command)
{
  guint index = 0;
  TcChannel *channel = find_channel (self, command->channel, &index);

  switch (command->kind)
    {
    case TC_AUDIO_OPEN:
      open_call (self, command);
      break;
    case TC_AUDIO_SET_UP:
      tc_channel_set_up (channel, &command->setup);
      break;
    case TC_AUDIO_CLOSE:
      g_ptr_array_remove_index (self->calls, index);
      break;
    case TC_AUDIO_PRESS:
      press (self, channel, command);
      break;
    case TC_AUDIO_RELEASE:
      tc_channel_release (channel);
      break;
    case TC_AUDIO_SELECT:
      self->selected = command->channel;
      break;
    case TC_AUDIO_PLAY:
      start_playback (&self->speech, command->clip);
      break;
    case TC_AUDIO_PLAY_TONE:
      play_tone (self, command->tone);
      break;
    case TC_AUDIO_CHOOSE:
      tc_devices_choose (self->devices, command->role, command->device);
      break;
    case TC_AUDIO_TEST_MICROPHONE:
      test_microphone (self, command->is_on);
      break;
    }

  queue_review (self);
}

TcEngine *
tc_engine_new (int peaks[TC_N_SOUND_ROLES], TcAudioReportFunc on_report, gpointer data)
{
  static const TcDevicesHandlers handlers = { .fill = on_fill,
                                              .captured = on_captured,
                                              .surveyed = on_surveyed };
  TcEngine *self = g_new (TcEngine, 1);

  *self = (TcEngine){ .peaks = peaks,
                      .on_report = on_report,
                      .data = data,
                      .devices = tc_devices_new (&handlers, self),
                      .calls = g_ptr_array_new_with_free_func (call_free) };
  return self;
}

void
tc_engine_free (TcEngine *self)
{
  g_ptr_array_unref (self->calls);
  tc_devices_free (self->devices);
  tc_media_source_clear (&self->review);
  start_playback (&self->speech, NULL);
  start_playback (&self->tone, NULL);
  g_clear_pointer (&self->test, g_byte_array_unref);
  g_free (self);
}
