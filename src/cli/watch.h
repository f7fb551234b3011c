/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* Runs a desk with JSON lines out and commands in, until it is told to stop. Takes @config. */
TcExitStatus tc_watch_run (TcConfig *config);
