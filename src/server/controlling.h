/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/control.h"
#include "server/registry.h"

/* The controlling function (12.1.3, 10.1.1.4): it changes what is outstanding on each group, and
 * tells the members. mcptt/control.h makes the decisions. */
typedef struct _TcControlling TcControlling;

/* A request as the participating function passes it on (12.1.2.1 steps 6 to 11). */
typedef struct
{
  TcSipMessage *message; /* a MESSAGE or an INVITE */
  TcRoute route;
  TcUser *sender;
  const McpttGroup *group;
  McpttInfo info;
  GBytes *location; /* may be NULL */
  gboolean has_icsi;
} TcControlRequest;

TcControlling *tc_controlling_new (const TcServerConfig *config, TcRegistry *registry,
                                   TcStore *store);
gboolean tc_controlling_restore (TcControlling *self, GError **error);
void tc_controlling_free (TcControlling *self);

/* Decides, makes what is granted durable, and answers. Returns whether it granted anything. */
gboolean tc_controlling_handle (TcControlling *self, const TcControlRequest *request);

/* Sends @device what is outstanding on @group. */
void tc_controlling_replay (TcControlling *self, TcDevice *device, const char *group);

/* Call when the user's affiliations have changed. */
void tc_controlling_review (TcControlling *self, TcUser *user);
