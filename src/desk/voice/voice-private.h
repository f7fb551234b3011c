/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to voice.c, which has the sound devices, voice-calls.c, which has the calls and the key,
 * and voice-playback.c. */

#include "desk/voice/speech-store.h"
#include "desk/voice/voice.h"

struct _TcVoice
{
  GObject parent_instance;

  const TcConfig *config;
  TcCalls *calls; /* NULL unless it is running */
  TcClient *client;
  TcBoard *board;
  TcJournal *journal;
  TcFaults *faults;
  TcSpeechStore *store;
  gulong board_handler;

  TcAudio *audio; /* NULL until it is needed */
  TcSoundSurvey *survey;
  char *devices[TC_N_SOUND_ROLES];
  gboolean is_playing;

  GHashTable *lines;    /* URI key → what voice-calls.c knows of that party */
  GHashTable *channels; /* number → TcVoiceParty, until it has been reported closed */
  guint last_channel;
  char *selected;
  guint ring_timer;

  GQueue last_spurts; /* the latest party's first */
  guint playback;     /* counts them, so that one which loads slowly gives way to the next */
};

typedef struct
{
  char *id;
  gboolean is_private;
} TcVoiceParty;

void tc_voice_emit_changed (TcVoice *self);

/* Starts the audio thread if need be. Does nothing unless @self is running. */
void tc_voice_send (TcVoice *self, const TcAudioCommand *command);

/* Why that device is of no use, even if that is by choice; or NULL. */
const char *tc_voice_check_device (TcVoice *self, TcSoundRole role);

void tc_voice_start_calls (TcVoice *self);
void tc_voice_stop_calls (TcVoice *self);
void tc_voice_take_call_report (TcVoice *self, const TcAudioReport *report);

void tc_voice_keep_for_replay (TcVoice *self, const char *party, GBytes *contents);
gboolean tc_voice_can_replay (TcVoice *self, const char *party);
void tc_voice_forget_replays (TcVoice *self);
