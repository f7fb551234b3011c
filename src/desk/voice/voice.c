/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/voice/voice-private.h"

#include <glib/gi18n.h>

#include "base/text.h"

G_DEFINE_FINAL_TYPE (TcVoice, tc_voice, G_TYPE_OBJECT)

static guint changed_signal;

void
tc_voice_emit_changed (TcVoice *self)
{
  g_signal_emit (self, changed_signal, 0);
}

/* A desk that has no audio in its calls lacks nothing without the devices. */
static void
take_survey (TcVoice *self, TcSoundSurvey *survey)
{
  static const TcFault faults[] = {
    [TC_SOUND_SPEAKER] = TC_FAULT_SPEAKER, [TC_SOUND_MICROPHONE] = TC_FAULT_MICROPHONE
  };

  g_clear_pointer (&self->survey, tc_sound_survey_unref);
  self->survey = tc_sound_survey_ref (survey);

  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    if (tc_call_setup_has_audio (&self->config->account.calls)
        && g_strcmp0 (tc_faults_get_cause (self->faults, faults[role]), survey->problems[role])
               != 0)
      tc_faults_set (self->faults, faults[role], survey->problems[role]);
}

static void
on_report (const TcAudioReport *report, gpointer data)
{
  TcVoice *self = data;

  if (report->kind == TC_AUDIO_SURVEY)
    take_survey (self, report->survey);
  else if (report->kind == TC_AUDIO_PLAYING)
    self->is_playing = report->is_playing;
  else
    tc_voice_take_call_report (self, report);

  tc_voice_emit_changed (self);
}

static gboolean
ensure_audio (TcVoice *self)
{
  if (self->audio == NULL && self->calls != NULL)
    self->audio = tc_audio_new (self->devices[TC_SOUND_SPEAKER], self->devices[TC_SOUND_MICROPHONE],
                                on_report, self);

  return self->calls != NULL;
}

void
tc_voice_send (TcVoice *self, const TcAudioCommand *command)
{
  if (ensure_audio (self))
    tc_audio_send (self->audio, command);
}

const char *
tc_voice_check_device (TcVoice *self, TcSoundRole role)
{
  if (g_strcmp0 (self->devices[role], TC_SOUND_NONE) == 0)
    return role == TC_SOUND_SPEAKER ? _ ("This desk is set up without a speaker.")
                                    : _ ("This desk is set up without a microphone.");

  return self->survey != NULL ? self->survey->problems[role] : NULL;
}

gboolean
tc_voice_is_playing (TcVoice *self)
{
  g_return_val_if_fail (TC_IS_VOICE (self), FALSE);

  return self->is_playing;
}

double
tc_voice_get_level (TcVoice *self, TcSoundRole role)
{
  g_return_val_if_fail (TC_IS_VOICE (self), 0);

  return self->audio != NULL ? tc_audio_get_level (self->audio, role) : 0;
}

const TcSoundSurvey *
tc_voice_get_survey (TcVoice *self)
{
  g_return_val_if_fail (TC_IS_VOICE (self), NULL);

  ensure_audio (self);
  return self->survey;
}

const char *
tc_voice_get_device (TcVoice *self, TcSoundRole role)
{
  g_return_val_if_fail (TC_IS_VOICE (self) && role < TC_N_SOUND_ROLES, NULL);

  return self->devices[role];
}

void
tc_voice_set_device (TcVoice *self, TcSoundRole role, const char *name)
{
  g_return_if_fail (TC_IS_VOICE (self) && role < TC_N_SOUND_ROLES);

  if (g_strcmp0 (self->devices[role], name) == 0)
    return;

  tc_text_set (&self->devices[role], name);
  tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_CHOOSE, .role = role, .device = name });
  tc_voice_emit_changed (self);
}

void
tc_voice_test_speaker (TcVoice *self)
{
  g_return_if_fail (TC_IS_VOICE (self));

  tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_PLAY_TONE, .tone = TC_CALL_TONE_TEST });
}

void
tc_voice_test_microphone (TcVoice *self, gboolean is_held)
{
  g_return_if_fail (TC_IS_VOICE (self));

  if (is_held || self->audio != NULL)
    tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_TEST_MICROPHONE, .is_on = is_held });
}

TcVoice *
tc_voice_new (const TcConfig *config, TcClient *client, TcBoard *board, TcJournal *journal,
              TcFaults *faults)
{
  TcVoice *self = g_object_new (TC_TYPE_VOICE, NULL);

  self->config = config;
  self->client = client;
  self->board = board;
  self->journal = journal;
  self->faults = faults;
  self->devices[TC_SOUND_SPEAKER] = g_strdup (config->voice.speaker);
  self->devices[TC_SOUND_MICROPHONE] = g_strdup (config->voice.microphone);
  return self;
}

void
tc_voice_start (TcVoice *self)
{
  g_return_if_fail (TC_IS_VOICE (self) && self->store == NULL);

  self->store = tc_speech_store_new (self->config, self->board, self->journal, self->faults);
  tc_voice_start_calls (self);
  if (tc_call_setup_has_audio (&self->config->account.calls))
    ensure_audio (self);
}

void
tc_voice_stop (TcVoice *self)
{
  g_return_if_fail (TC_IS_VOICE (self));

  if (self->store == NULL)
    return;

  /* The spurts that are under way come with the last reports, and must reach the store. */
  tc_voice_stop_calls (self);
  g_clear_pointer (&self->audio, tc_audio_free);
  g_clear_pointer (&self->channels, g_hash_table_unref);
  g_clear_pointer (&self->store, tc_speech_store_free);
  tc_voice_forget_replays (self);
  self->is_playing = FALSE;
}

static void
tc_voice_finalize (GObject *object)
{
  TcVoice *self = TC_VOICE (object);

  g_clear_pointer (&self->survey, tc_sound_survey_unref);
  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    g_free (self->devices[role]);
  g_free (self->selected);

  G_OBJECT_CLASS (tc_voice_parent_class)->finalize (object);
}

static void
tc_voice_class_init (TcVoiceClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_voice_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_VOICE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
  g_signal_new ("floor-changed", TC_TYPE_VOICE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                1, G_TYPE_STRING);
  g_signal_new ("call-wanted", TC_TYPE_VOICE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                1, G_TYPE_STRING);
  g_signal_new ("counted", TC_TYPE_VOICE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_STRING, G_TYPE_POINTER);
}

static void
tc_voice_init (TcVoice *self)
{
}
