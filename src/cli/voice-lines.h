/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* Prints the JSON lines about the floor and speech, for as long as @desk runs. */
void tc_voice_lines_follow (TcDesk *desk);
