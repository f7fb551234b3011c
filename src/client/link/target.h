/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/address.h"

/* TcTarget turns one configured host into its addresses, by SRV records if it has no port and then
 * by A and AAAA records (RFC 3263 4.2). While the name service is down, the last answer stands. */
typedef struct _TcTarget TcTarget;

typedef void (*TcTargetFunc) (gpointer data);

TcTarget *tc_target_new (const TcSipAddress *configured, TcTargetFunc on_looked_up, gpointer data);
void tc_target_free (TcTarget *self);

/* Abandons a look-up that is under way. The callback never runs before this returns. */
void tc_target_look_up (TcTarget *self);

/* The host as it is configured. */
const char *tc_target_get_name (TcTarget *self);

/* Numeric TcSipAddress, in the order in which to try them. */
const GArray *tc_target_get_addresses (TcTarget *self);

/* Why the last look-up found nothing, or NULL. */
const char *tc_target_get_failure (TcTarget *self);
