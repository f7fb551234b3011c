/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* Carries out one line of `watch`'s input. A mistake in it is reported on standard error. */
void tc_commands_run (TcDesk *desk, const char *line);
