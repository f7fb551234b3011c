/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. */

#include <sofia-sip/su_wait.h>

/* sofia-sip's event loop, on the main context, with timers that ignore the wall clock. */
su_root_t *tc_sip_get_root (void);
