/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* Prints a period's figures. Takes @config. Either time may be NULL. */
TcExitStatus tc_summary_command_run (TcConfig *config, const char *from, const char *to);
