/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"

/* What a check says of the speaker and the microphone. */

/* Adds TcCheckLines, unless the desk has no audio. It waits for the sound server, for five seconds
 * at most, and any thread may do this. */
void tc_check_voice (const TcConfig *config, GArray *lines);
