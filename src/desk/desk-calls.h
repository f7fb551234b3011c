/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"
#include "desk/voice/voice.h"

/* A desk's calls. Each request ends in one TC_EVENT_REQUEST_FINISHED. A party is a group, or a user
 * as tc_voice_is_private() tells. */

TcVoice *tc_desk_get_voice (TcDesk *self);

/* Starts, joins or upgrades the call, or answers one that is ringing. An alert can come with a
 * group's emergency only, and a private call knows no imminent peril. */
void tc_desk_call (TcDesk *self, const char *party, McpttPriority priority, gboolean with_alert);

/* This also declines a call that is ringing. */
void tc_desk_leave (TcDesk *self, const char *party);
