/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"
#include "desk/voice/voice.h"

/* A desk's calls. Each request ends in one TC_EVENT_REQUEST_FINISHED. */

TcVoice *tc_desk_get_voice (TcDesk *self);

/* Starts, joins or upgrades the group's call. An alert can come with an emergency only. */
void tc_desk_call (TcDesk *self, const char *group, McpttPriority priority, gboolean with_alert);
void tc_desk_leave (TcDesk *self, const char *group);
