/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* The `verify` command. It frees the configuration. */
TcExitStatus tc_verify_run (TcConfig *taken);
