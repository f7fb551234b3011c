/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/file-stamp.h"
#include "mcptt/flag.h"
#include "mcptt/group.h"
#include "mcptt/media.h"
#include "mcptt/position.h"
#include "mcptt/request.h"
#include "mcptt/service-config.h"
#include "sip/tls.h"

/* An account is who a client is and where it signs on, with the documents that say what it may
 * do. */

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

typedef struct
{
  char *issuer;            /* NULL without OpenID Connect */
  char *authorisation_url; /* NULL, like the next, if discovery is to find it */
  char *token_url;
  char *client_id;
  char *scope;
  char *redirect_uri;
  char *token_file;
  guint warn_before; /* seconds */
} TcLoginSetup;

typedef struct
{
  /* Templates with {user} and {group}. NULL for what does not come by XCAP. */
  char *profile_url;
  char *service_url;
  char *group_url;
  char *folder;         /* of the copies */
  guint refresh;        /* seconds */
  GPtrArray *documents; /* TcDocument; NULL without XCAP */
} TcXcapSetup;

typedef enum
{
  TC_CALL_POLICY_DECLINE,
  TC_CALL_POLICY_FOLLOW, /* by its signalling alone */
  TC_CALL_POLICY_JOIN,
} TcCallPolicy;

typedef struct
{
  TcCallPolicy emergency; /* for imminent peril calls too */
  gboolean joins_ordinary;
  McpttLayout layout; /* of our offers */
} TcCallSetup;

/* Whether the client has speech at all. */
static inline gboolean
tc_call_setup_has_audio (const TcCallSetup *self)
{
  return self->emergency == TC_CALL_POLICY_JOIN || self->joins_ordinary;
}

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
  TcCallSetup calls;
  McpttPriorities default_priorities;
  McpttPriorities own_priorities; /* empty unless configured */
  TcOffNetworkSetup off_network;
  TcLoginSetup login;
  TcXcapSetup xcap;
  TcFileStamp profile_file; /* as it was read at the start; like the next, empty with XCAP */
  TcFileStamp groups_folder;

  /* These may be replaced whenever the main loop runs, so keep no pointer into them. Other threads
   * must keep to the last four functions below. */
  McpttProfile *profile; /* an empty one while lacks_profile */
  GHashTable *groups;    /* URI key → McpttGroup */
  McpttServiceConfig service;
  gboolean lacks_profile;
  guint revision; /* counts the replacements */
} TcAccount;

void tc_account_clear (TcAccount *self);

/* The first two take the document. */
void tc_account_set_profile (TcAccount *self, McpttProfile *profile);
void tc_account_set_group (TcAccount *self, McpttGroup *group);
void tc_account_set_service_config (TcAccount *self, const McpttServiceConfig *service);

/* Makes off_network.groups agree with the documents. */
void tc_account_list_off_network_groups (TcAccount *self);

/* The configured value, else the service configuration's, else the default. */
const char *tc_account_get_resource_priority (const TcAccount *self, McpttPriority priority);

/* Why this user may not do that, in plain words, or NULL if they may. */
const char *tc_account_check_right (const TcAccount *self, McpttRights right);
const char *tc_account_check_group_use (const TcAccount *self, const char *group);
const char *tc_account_check_origination (const TcAccount *self, McpttRights right,
                                          const char *group);
const char *tc_account_check_private_call (const TcAccount *self, const char *user,
                                           gboolean is_emergency);

const char *tc_account_check_off_network_alert (const TcAccount *self, const char *group);

/* Decides the halves of @request that this user may not ask for. */
void tc_account_authorise (const TcAccount *self, McpttRequest *request);

/* Whether the profile or a group document names @uri as a group. */
gboolean tc_account_knows_group (const TcAccount *self, const char *uri);

gboolean tc_account_has_off_network (const TcAccount *self, const char *group);

/* The URIs of the profile's groups. */
GStrv tc_account_dup_groups (const TcAccount *self);

/* A name from the documents, which outlives them, or NULL. @group may be NULL. */
const char *tc_account_get_user_name (const TcAccount *self, const char *user, const char *group);
const char *tc_account_get_group_name (const TcAccount *self, const char *group);

/* The group's name, or else @group itself. */
const char *tc_account_get_group_title (const TcAccount *self, const char *group);

/* It changes when any of those names does. */
guint tc_account_hash_names (const TcAccount *self);
