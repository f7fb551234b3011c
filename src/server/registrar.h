/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/registry.h"

/* Turns requests into devices of the registry. @core is the core's entry if the request came
 * through it, else NULL. Those that return a user return NULL unless a new session has begun. */

/* Answers a REGISTER (RFC 3261 10.3), and applies the profile's ImplicitAffiliations. */
TcUser *tc_registrar_handle (TcRegistry *registry, const TcSubscriber *subscriber,
                             TcSipMessage *request, const TcSipAddress *core);

/* Behind a core, registration is the core's job, and any request shows that the user is there. */
TcUser *tc_registrar_follow_core (TcRegistry *registry, const TcSubscriber *subscriber,
                                  TcSipMessage *request, const TcSipAddress *core);

/* How to send requests to whoever sent this one. */
TcRoute tc_registrar_get_route (TcSipMessage *request, const TcSipAddress *core);
