/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. sofia-sip's event loop, as a source of the main context. */

#include <sofia-sip/su_wait.h>

/* Its timers ignore the wall clock. */
su_root_t *tc_sip_get_root (void);

/* Call it for each request that arrives. Requests that come without a pause would starve all of
 * lower priority, such as painting, so that is then given a turn ten times a second. */
void tc_sip_root_share_time (void);
