/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/agent.h"

/* The server's side of digest authentication (RFC 3261 22.4). */
typedef struct _TcSipDigest TcSipDigest;

/* @passwords maps user names to passwords. */
TcSipDigest *tc_sip_digest_new (TcSipAgent *agent, const char *realm, GHashTable *passwords);
void tc_sip_digest_free (TcSipDigest *self);

/* The user name that @request proves. If it proves none, it gets its challenge and this is NULL. */
const char *tc_sip_digest_verify (TcSipDigest *self, TcSipMessage *request);
