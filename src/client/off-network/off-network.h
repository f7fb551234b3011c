/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "client/listener.h"
#include "mcptt/off-network.h"

/* The state machines of 12.2, with their sockets and their clock. */
typedef struct _TcOffNetwork TcOffNetwork;

typedef struct
{
  void (*finished) (McpttRequest *request, gpointer data);
  /* @problem is NULL while it is listening. */
  void (*health_changed) (const char *problem, gpointer data);
} TcOffNetworkHandlers;

TcOffNetwork *tc_off_network_new (const TcAccount *account, const TcListener *listener,
                                  const TcOffNetworkHandlers *handlers, gpointer data);
void tc_off_network_free (TcOffNetwork *self);

/* It keeps trying for as long as the interface is missing or down. */
void tc_off_network_start (TcOffNetwork *self);

/* Joins and leaves addresses, if the account's documents have changed. */
void tc_off_network_follow_documents (TcOffNetwork *self);

/* After an event has been fed to the machine, call the second. */
McpttOffNetwork *tc_off_network_get_machine (TcOffNetwork *self);
void tc_off_network_reschedule (TcOffNetwork *self);

guint64 tc_off_network_count (TcOffNetwork *self, McpttDatagramFate fate);

/* Whether it has tried to listen yet, and why it cannot, or NULL. */
gboolean tc_off_network_has_tried (TcOffNetwork *self);
const char *tc_off_network_get_problem (TcOffNetwork *self);
