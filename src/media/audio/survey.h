/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A TcSoundSurvey is what the sound server has at one moment, and what is wrong with the devices
 * that were chosen. It does not change once it is finished, so any thread may hold a reference. */

#define TC_SOUND_NONE "none" /* in place of a device's name */

typedef enum
{
  TC_SOUND_SPEAKER,
  TC_SOUND_MICROPHONE,
  TC_N_SOUND_ROLES
} TcSoundRole;

typedef struct
{
  char *name;
  char *description;
  gboolean is_muted;
  gboolean is_stand_in; /* a speaker's monitor, or the sink of a server that has no speaker */
} TcSoundDevice;

typedef struct
{
  GPtrArray *devices[TC_N_SOUND_ROLES]; /* TcSoundDevice */
  char *defaults[TC_N_SOUND_ROLES];     /* names; may be NULL */
  char *problems[TC_N_SOUND_ROLES];     /* NULL if all is well, and for TC_SOUND_NONE */
} TcSoundSurvey;

TcSoundSurvey *tc_sound_survey_new (void);
TcSoundSurvey *tc_sound_survey_ref (TcSoundSurvey *self);
void tc_sound_survey_unref (TcSoundSurvey *self);

/* It copies @device. */
void tc_sound_survey_add (TcSoundSurvey *self, TcSoundRole role, const TcSoundDevice *device);

/* A NULL @name is the system's default. Returns NULL if it is not there. */
const TcSoundDevice *tc_sound_survey_find (const TcSoundSurvey *self, TcSoundRole role,
                                           const char *name);

/* Why that device is of no use, in plain words, or NULL. */
char *tc_sound_survey_judge (const TcSoundSurvey *self, TcSoundRole role, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSoundSurvey, tc_sound_survey_unref)
