/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* "tocsin-cli login": signs in with a browser, for the next start of the desk. */

gboolean tc_login_command_is_possible (const TcConfig *config, GError **error);

/* Takes @config. */
TcExitStatus tc_login_command_run (TcConfig *config);
