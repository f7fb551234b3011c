/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* Reads the digest password from standard input, and puts it in the keyring. */
TcExitStatus tc_password_run (TcConfig *taken);

/* Likewise, the password of the room's database. */
TcExitStatus tc_room_password_run (TcConfig *taken);
