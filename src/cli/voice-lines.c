/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/voice-lines.h"

void
tc_voice_lines_follow (TcDesk *desk)
{
}
