/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/control.h"
#include "server/registry.h"

/* The controlling function (12.1.3): it holds each group's outstanding alerts and emergency state,
 * and tells the members. mcptt/control.h makes the decisions. */
typedef struct _TcControlling TcControlling;

/* A request as the participating function passes it on (12.1.2.1 steps 6 to 11). */
typedef struct
{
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

/* Decides, and if anything is granted, makes it durable and tells the members. The caller sends
 * the response, and then has the receipt sent. */
McpttVerdict tc_controlling_handle (TcControlling *self, const TcControlRequest *request);
void tc_controlling_send_receipt (const TcControlRequest *request, const McpttVerdict *verdict);

/* Sends @device what is outstanding on @group. */
void tc_controlling_brief (TcControlling *self, TcDevice *device, const char *group);
