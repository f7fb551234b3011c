/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/delivery.h"
#include "server/registry.h"
#include "server/relay.h"

/* TcControlling is the controlling function (12.1.3, 10.1.1.4): it changes what is outstanding on
 * each of our groups, and answers once that is on disk. mcptt/control.h makes the decisions. */
typedef struct _TcControlling TcControlling;

/* A request as the participating function passes it on (12.1.2.1 steps 6 to 11). */
typedef struct
{
  TcSipMessage *message; /* a MESSAGE or an INVITE */
  TcRoute route;
  TcUser *sender;
  const TcDevice *device; /* NULL if we cannot tell which of the sender's it is */
  const char *group;
  McpttInfo info;
  TcChangeDetails details;
  gboolean has_icsi;

  /* Why the call of an INVITE cannot take place, whatever the sender may do; or 0 and NULL. */
  guint call_status;
  const char *call_problem;
} TcControlRequest;

TcControlling *tc_controlling_new (const TcServerConfig *config, TcRegistry *registry,
                                   TcDelivery *delivery, TcStore *store, TcRelay *relay);
void tc_controlling_free (TcControlling *self);

/* Goes on with the emergencies that the last run has left. Call it once the users are restored. */
void tc_controlling_resume (TcControlling *self);

/* Decides, and answers now or once what is granted is on disk. */
void tc_controlling_handle (TcControlling *self, const TcControlRequest *request);

/* As TcCallFunc. */
gboolean tc_controlling_send_in_call (TcControlling *self, const TcReader *reader,
                                      const TcNotification *notification, TcAttempt *attempt);

/* Call when the user's affiliations have changed. */
void tc_controlling_review (TcControlling *self, TcUser *user);
