/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/audio/channel.h"
#include "media/audio/survey.h"
#include "media/audio/tone.h"

/* TcAudio is a client's sound, on a thread of its own. The main thread sends it commands and gets
 * reports, each in order, and neither waits for the other. */
typedef struct _TcAudio TcAudio;

/* Each names the fields that it uses. */
typedef enum
{
  TC_AUDIO_OPEN,            /* channel, ports, setup; and as TC_AUDIO_PRESS if is_on */
  TC_AUDIO_SET_UP,          /* channel, setup */
  TC_AUDIO_CLOSE,           /* channel */
  TC_AUDIO_PRESS,           /* channel, implicit, and a clip to say in place of the microphone */
  TC_AUDIO_RELEASE,         /* channel */
  TC_AUDIO_SELECT,          /* channel, or 0: the one that is loudest */
  TC_AUDIO_PLAY,            /* clip, in place of the last */
  TC_AUDIO_PLAY_TONE,       /* tone */
  TC_AUDIO_CHOOSE,          /* role, device */
  TC_AUDIO_TEST_MICROPHONE, /* is_on; going off plays what it has heard */
} TcAudioCommandKind;

typedef struct
{
  TcAudioCommandKind kind;
  guint channel; /* a number of the caller's choice, from 1 */
  TcPorts *ports;
  TcChannelSetup setup;
  gboolean is_on;
  McpttImplicitRequest implicit;
  GBytes *clip;
  TcCallTone tone;
  TcSoundRole role;
  const char *device; /* as for tc_devices_choose() */
} TcAudioCommand;

typedef enum
{
  TC_AUDIO_FLOOR,   /* channel, floor */
  TC_AUDIO_HEARD,   /* channel, spurt */
  TC_AUDIO_SAID,    /* channel, spurt */
  TC_AUDIO_COUNTED, /* channel, counts */
  TC_AUDIO_CLOSED,  /* channel, of which nothing more will come */
  TC_AUDIO_SURVEY,  /* survey */
  TC_AUDIO_PLAYING, /* is_playing: speech, as against tones */
} TcAudioReportKind;

typedef struct
{
  TcAudioReportKind kind;
  guint channel;
  McpttFloorStatus floor;
  TcSpurt *spurt;
  TcMediaCounts counts;
  TcSoundSurvey *survey;
  gboolean is_playing;
} TcAudioReport;

typedef void (*TcAudioReportFunc) (const TcAudioReport *report, gpointer data);

/* @speaker and @microphone are as for tc_devices_choose(). */
TcAudio *tc_audio_new (const char *speaker, const char *microphone, TcAudioReportFunc on_report,
                       gpointer data);

/* Closes the channels, and makes the last reports before it returns. */
void tc_audio_free (TcAudio *self);

/* It copies @command, and takes references of its own. */
void tc_audio_send (TcAudio *self, const TcAudioCommand *command);

/* The peak of the last moments, from 0 to 1. It is 0 while that device is shut. */
double tc_audio_get_level (TcAudio *self, TcSoundRole role);
