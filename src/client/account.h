/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/flag.h"
#include "mcptt/group.h"
#include "mcptt/position.h"
#include "mcptt/priority.h"
#include "mcptt/request.h"
#include "sip/tls.h"

typedef enum
{
  TC_RIGHTS_FROM_PROFILE,
  TC_RIGHTS_FROM_SERVER
} TcRightsSource;

typedef struct
{
  char *interface; /* NULL if off-network is off */
  guint tfe1;
  guint tfe2;
  GPtrArray *groups; /* those of the profile's that have a multicast address */
} TcOffNetworkSetup;

/* Who a client is, where its network is, and its documents. */
typedef struct
{
  char *mcptt_id;
  char *public_identity;
  char *psi;
  char *client_id;
  char *alias; /* may be NULL, as may the next two */
  char *password_file;
  char *access_token_file;
  char *username;
  GStrv realms; /* those whose challenges are answered */
  TcSipTlsFiles tls;

  GArray *proxies;     /* TcSipAddress */
  GArray *trusted;     /* TcSipAddress */
  TcSipAddress listen; /* an empty host or port 0 is chosen when connecting */
  guint keep_alive;    /* seconds; 0 for none */
  McpttDialect dialect;
  TcRightsSource rights;
  McpttPosition position;
  gboolean follows_calls;
  McpttPriorities priorities;
  TcOffNetworkSetup off_network;

  McpttProfile *profile;
  GHashTable *groups; /* URI key → McpttGroup */
} TcAccount;

void tc_account_clear (TcAccount *self);

/* Why this user may not do that, in plain words, or NULL if they may. */
const char *tc_account_check_right (const TcAccount *self, McpttRights right);
const char *tc_account_check_group_use (const TcAccount *self, const char *group);
const char *tc_account_check_origination (const TcAccount *self, McpttRights right,
                                          const char *group);

const char *tc_account_check_off_network_alert (const TcAccount *self, const char *group);

/* Decides the halves of @request that this user may not ask for. */
void tc_account_authorise (const TcAccount *self, McpttRequest *request);

gboolean tc_account_has_off_network (const TcAccount *self, const char *group);

/* A name from the documents, or NULL. @group may be NULL. */
const char *tc_account_get_user_name (const TcAccount *self, const char *user, const char *group);
const char *tc_account_get_group_name (const TcAccount *self, const char *group);
