/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/voice/voice.h"

/* How loud the speaker or the microphone is just now. */
#define TC_TYPE_LEVEL_METER (tc_level_meter_get_type ())
G_DECLARE_FINAL_TYPE (TcLevelMeter, tc_level_meter, TC, LEVEL_METER, AdwBin)

/* With no @voice it rests at nothing, and wakes nobody. */
void tc_level_meter_follow (TcLevelMeter *self, TcVoice *voice, TcSoundRole role);
