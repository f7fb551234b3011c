/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"
#include "desk/faults.h"
#include "desk/journal/journal.h"

/* A TcSpeechStore journals each talk spurt, writes its recording, and removes old ones. A recording
 * is on disk before its event, and its removal is in the journal before the file goes. */
typedef struct _TcSpeechStore TcSpeechStore;

TcSpeechStore *tc_speech_store_new (const TcConfig *config, TcBoard *board, TcJournal *journal,
                                    TcFaults *faults);

/* Gives the disk a second, and journals all that is left. */
void tc_speech_store_free (TcSpeechStore *self);

/* @speech is a TC_EVENT_SPEECH that lacks its file and its hash. */
void tc_speech_store_add (TcSpeechStore *self, const TcEvent *speech, GBytes *contents);
