/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/controlling.h"
#include "server/leg.h"

/* TcPrivateCalls hosts the calls between two of our users, with floor control (11.1.1). An
 * emergency in one is passed on to the other user, and the server keeps no state of it. */
typedef struct _TcPrivateCalls TcPrivateCalls;

TcPrivateCalls *tc_private_calls_new (TcRegistry *registry, TcRelay *relay);
void tc_private_calls_free (TcPrivateCalls *self);

/* An INVITE, and a re-INVITE in the private call that @leg is in. */
void tc_private_calls_start (TcPrivateCalls *self, const TcControlRequest *request);
void tc_private_calls_modify (TcLeg *leg, const TcControlRequest *request);
