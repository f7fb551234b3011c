/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/site.h"
#include "sip/agent.h"

/* TcAuthenticator finds out by digest who sent a request. It logs wrong passwords and slows down
 * whoever sends them, in such a way that the real user can still sign on. */
typedef struct _TcAuthenticator TcAuthenticator;

TcAuthenticator *tc_authenticator_new (TcSipAgent *agent, const char *realm);
void tc_authenticator_free (TcAuthenticator *self);

/* The user whom @request proves. If it proves none, it is answered and this is NULL. */
const TcSubscriber *tc_authenticator_check (TcAuthenticator *self, const TcSite *site,
                                            TcSipMessage *request);
