/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/registry.h"

/* The registrar turns requests into devices of the registry. @core is the core's entry if the
 * request came through it, else NULL. Each returns the device if it has begun a new session. */

/* Answers a REGISTER (RFC 3261 10.3), and applies the profile's ImplicitAffiliations. */
TcDevice *tc_registrar_handle (TcRegistry *registry, const TcSubscriber *subscriber,
                               TcSipMessage *request, const TcSipAddress *core);

/* A core need not tell us of registrations, so any other request shows that its sender is there.
 * @client_id may be NULL. */
TcDevice *tc_registrar_follow_core (TcRegistry *registry, const TcSubscriber *subscriber,
                                    TcSipMessage *request, const TcSipAddress *core,
                                    const char *client_id);
