/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. What differs between Debian 12's sofia-sip and that of 1.13.4 and later. */

#include <sofia-sip/su_wait.h>

/* sofia-sip times its transactions by the wall clock: a step forward would fail them all, and a
 * step back would stall them. Call the first before su_init(), and the second with the new root. */
void tc_sofia_use_monotonic_clock (void);
void tc_sofia_run_timers (su_root_t *root);
