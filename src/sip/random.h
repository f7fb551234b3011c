/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. */

#include <glib.h>

/* Fills @token with hexadecimal digits that nobody can predict, and ends it. @size is 256 at most.
 */
void tc_sip_random_token (char *token, gsize size);
