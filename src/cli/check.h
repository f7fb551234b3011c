/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* Checks the documents, the journal and each step of signing on. Takes @config. */
TcExitStatus tc_check_run (TcConfig *config);

/* Likewise, and sends a test to each target of forwarding. */
TcExitStatus tc_check_run_with_test (TcConfig *config);
