/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/controlling.h"
#include "server/forwarder.h"
#include "server/private-calls.h"

/* TcParticipating is the participating function (12.1.2, 10.1.1.3.1). It passes our users' requests
 * to the controlling function of their group, and a partner's messages to our users. */
typedef struct
{
  const TcServerConfig *config;
  TcStore *store;
  TcRegistry *registry;
  TcDelivery *delivery;
  TcControlling *controlling;
  TcPrivateCalls *private_calls;
  TcForwarder *forwarder;
} TcParticipating;

/* The originating side. Answers a MESSAGE of @sender, or a request of a call. @info is its
 * mcptt-info part, or NULL. For a partner's user, the partner has done our part already. */
void tc_participating_originate (const TcParticipating *self, TcUser *sender, TcSipMessage *message,
                                 const McpttInfo *info, const TcRoute *route);

/* The terminating side. Answers a notification or a receipt that @partner has for @recipient. */
void tc_participating_terminate (const TcParticipating *self, const TcPartner *partner,
                                 TcUser *recipient, TcSipMessage *message, const McpttInfo *info);

/* Takes a notification for a user who has signed off, if they have heard that group before. They
 * would otherwise be told on their return that what has ended still stands. Returns whether it has
 * answered. */
gboolean tc_participating_keep_for_absent (const TcParticipating *self, const TcPartner *partner,
                                           TcSipMessage *message, const McpttInfo *info);
