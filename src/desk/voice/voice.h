/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/client.h"
#include "desk/config/config.h"
#include "desk/faults.h"
#include "desk/journal/journal.h"

/* The speech of a desk's calls. */
#define TC_TYPE_VOICE (tc_voice_get_type ())
G_DECLARE_FINAL_TYPE (TcVoice, tc_voice, TC, VOICE, GObject)

/* All of these must last until tc_voice_stop(). */
TcVoice *tc_voice_new (const TcConfig *config, TcClient *client, TcBoard *board, TcJournal *journal,
                       TcFaults *faults);
void tc_voice_start (TcVoice *self);
void tc_voice_stop (TcVoice *self);
