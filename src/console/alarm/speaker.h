/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Makes the tones, and watches whether they can be heard. */
typedef struct _TcSpeaker TcSpeaker;

typedef enum
{
  TC_TONE_NONE,
  TC_TONE_CHIME,
  TC_TONE_FAULT,
  TC_TONE_ALERT,
  TC_TONE_OVERDUE
} TcTone;

/* The problem has changed. */
typedef void (*TcSpeakerFunc) (gpointer data);

TcSpeaker *tc_speaker_new (TcSpeakerFunc on_changed, gpointer data);
void tc_speaker_free (TcSpeaker *self);

/* It repeats until another is set. */
void tc_speaker_set_tone (TcSpeaker *self, TcTone tone);

/* From 0 to 1. The overdue tone ignores it. */
void tc_speaker_set_level (TcSpeaker *self, double level);

/* Under speech, every tone is quieter. */
void tc_speaker_set_lowered (TcSpeaker *self, gboolean is_lowered);

/* Why nothing can be heard, in plain words, or NULL. */
const char *tc_speaker_get_problem (TcSpeaker *self);
