/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/client.h"
#include "desk/config/config.h"
#include "desk/faults.h"
#include "desk/journal/journal.h"
#include "media/audio/audio.h"

/* TcVoice is the speech of a desk's calls: who is talking, the key, what is replayed, and the sound
 * devices. A party is a group, or the other user of a private call. desk/desk-calls.h starts,
 * answers and leaves calls. Before its start and after its stop, it has no calls and does nothing.
 *
 * Signals:
 *   "changed"                          anything that the getters say, but for the levels
 *   "floor-changed" (party)            each state of the floor, in order; "changed" follows
 *   "counted" (party, TcMediaCounts *) as in TcChannelHandlers
 *   "call-wanted" (party)              the key is down, and there is no call to talk in */
#define TC_TYPE_VOICE (tc_voice_get_type ())
G_DECLARE_FINAL_TYPE (TcVoice, tc_voice, TC, VOICE, GObject)

/* What it points to lasts until the main loop runs. */
typedef struct
{
  TcCallPhase phase;
  gboolean is_private;
  const char *silence;    /* why the call cannot be heard, for want of a speaker too; or NULL */
  McpttFloorStatus floor; /* its talker is this desk's own ID while that is talking */
  gboolean can_replay;
} TcVoiceStatus;

/* All of these must last until tc_voice_stop(). */
TcVoice *tc_voice_new (const TcConfig *config, TcClient *client, TcBoard *board, TcJournal *journal,
                       TcFaults *faults);
void tc_voice_start (TcVoice *self);
void tc_voice_stop (TcVoice *self);

TcVoiceStatus tc_voice_get_status (TcVoice *self, const char *party);

/* Whether @party is a user. A desk without audio makes no private calls, and knows only groups. */
gboolean tc_voice_is_private (TcVoice *self, const char *party);

/* Why this desk cannot call @party with audio, or talk to it by microphone, in plain words; or
 * NULL.
 */
const char *tc_voice_check_call (TcVoice *self, const char *party);
const char *tc_voice_check_talk (TcVoice *self, const char *party);

/* Asks for the floor, and starts or answers the call if need be. The microphone is open from the
 * grant until the release. Whatever goes wrong shows as a denial, which the release clears. */
void tc_voice_press (TcVoice *self, const char *party);
void tc_voice_release (TcVoice *self, const char *party);

/* For when the window loses the focus. It ends a test of the microphone too. */
void tc_voice_release_all (TcVoice *self);

/* As a press that says a WAV or an AMR-WB file, and then releases by itself. */
void tc_voice_speak_file (TcVoice *self, const char *party, const char *path);

/* Other calls are lowered while this one has speech. @party may be NULL, and need not be in one. */
void tc_voice_select (TcVoice *self, const char *party);
const char *tc_voice_get_selected (TcVoice *self);

/* Plays the last spurt that was heard from @party, recorded or not. FALSE if there is none. */
gboolean tc_voice_replay (TcVoice *self, const char *party);

/* Plays the recording of a TC_EVENT_SPEECH. It finishes when that begins. @callback may be NULL. */
void tc_voice_play_async (TcVoice *self, const TcEvent *speech, GAsyncReadyCallback callback,
                          gpointer data);
gboolean tc_voice_play_finish (TcVoice *self, GAsyncResult *result, GError **error);

/* Whether speech is coming from the speaker, live or not. The alarm is to be lowered then. */
gboolean tc_voice_is_playing (TcVoice *self);

/* From 0 to 1. A meter asks for it with each frame that it draws. */
double tc_voice_get_level (TcVoice *self, TcSoundRole role);

/* The devices. NULL until the sound server has answered, for which "changed" comes. */
const TcSoundSurvey *tc_voice_get_survey (TcVoice *self);

/* A device's name, TC_SOUND_NONE, or NULL for the system's. The configuration stays as it is. */
const char *tc_voice_get_device (TcVoice *self, TcSoundRole role);
void tc_voice_set_device (TcVoice *self, TcSoundRole role, const char *name);

void tc_voice_test_speaker (TcVoice *self);

/* For as long as a button is held. Its first ten seconds are then played back, and sent nowhere. */
void tc_voice_test_microphone (TcVoice *self, gboolean is_held);
