/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "media/audio/audio.h"

/* Private to src/media/audio. A TcEngine is the audio thread's side of a TcAudio: it joins the
 * channels to the speaker and the microphone. */
typedef struct _TcEngine TcEngine;

/* It keeps @peaks up to date, atomically. @on_report takes what a report points to. */
TcEngine *tc_engine_new (int peaks[TC_N_SOUND_ROLES], TcAudioReportFunc on_report, gpointer data);
void tc_engine_free (TcEngine *self);

void tc_engine_obey (TcEngine *self, const TcAudioCommand *command);
