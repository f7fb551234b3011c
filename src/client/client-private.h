/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to client.c, which makes a client's requests, and client-incoming.c, which handles the
 * network's. */

#include "client/client.h"
#include "client/location/location-reporter.h"
#include "client/location/locator.h"
#include "client/raiser.h"

struct _TcClient
{
  const TcAccount *account;
  const TcListener *listener;
  const TcClientHandlers *handlers;
  gpointer data;

  TcLink *link;
  TcLocationReporter *reporter;
  TcLocator *locator;
  TcCalls *calls;
  TcOffNetwork *off_network;
  McpttAlerting *alerting;
  TcRaiser *raiser;
  GHashTable *message_ids;   /* TcSipDialog → the ID of the MESSAGE that it carries */
  GHashTable *deliveries[2]; /* the IDs of the latest, and of those before */
  guint cancellation_id; /* of the MESSAGE or re-INVITE that is to end something, until answered */
  guint deadline_timer;
  char *selected_group;
  guint selected_revision; /* of the documents, when that was last checked against them */
  gboolean was_signed_on;
  gboolean running_effects;
};

/* @receipt may be NULL. */
void tc_client_run_effects (TcClient *self, TcSipMessage *receipt);

const GPtrArray *tc_client_get_off_network_groups (TcClient *self);

/* @request is to be finished off-network, or NULL. */
void tc_client_act_off_network (TcClient *self, gboolean raise, const char *group,
                                McpttRequest *request);

/* The handlers of the link's requests, and of what comes in calls. */
void tc_client_on_request (TcSipMessage *request, gpointer data);
void tc_client_on_notice (McpttNotice *notice, TcPendingResponse *answer, gpointer data);
void tc_client_on_call_info (const char *group, const McpttInfo *info, TcSipMessage *request,
                             gpointer data);
