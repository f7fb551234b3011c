/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <pulse/pulseaudio.h>

#include "media/audio/survey.h"

/* A TcSoundServer is the connection to PulseAudio or PipeWire. It reconnects by itself, and lives
 * on the thread that made it. */
typedef struct _TcSoundServer TcSoundServer;

/* Takes @survey, whose problems are yet to be filled in. @failure says why there is no connection,
 * or is NULL. It comes whenever a device comes, goes or changes. */
typedef void (*TcSurveyFunc) (TcSoundSurvey *survey, const char *failure, gpointer data);

TcSoundServer *tc_sound_server_new (TcSurveyFunc on_survey, gpointer data);
void tc_sound_server_free (TcSoundServer *self);

/* NULL unless it is connected. */
pa_context *tc_sound_server_get_context (TcSoundServer *self);

/* Asks for a new survey now, or in a second. */
void tc_sound_server_survey (TcSoundServer *self);
void tc_sound_server_retry (TcSoundServer *self);

/* For a request whose end nobody waits for. @operation may be NULL. */
static inline void
tc_sound_operation_forget (pa_operation *operation)
{
  if (operation != NULL)
    pa_operation_unref (operation);
}
