/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* "where" and "find", which ask the map and need neither the network nor the journal. */

/* Takes @config. @text is the words after the command. */
typedef TcExitStatus (*TcMapCommandFunc) (TcConfig *config, const char *text);

/* NULL for any other command. */
TcMapCommandFunc tc_map_command_find (const char *name);
