/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/priority.h"
#include "media/ports.h"
#include "sip/message.h"

/* Another MCPTT system, with which we share groups. */
typedef struct
{
  char *name;
  char *domain; /* in lower case */
  char *psi;
  TcSipAddress address;
} TcPartner;

/* Who pre-empts the other: a user in danger, or a dispatcher. */
typedef enum
{
  TC_FLOOR_PRIORITY_EMERGENCY,
  TC_FLOOR_PRIORITY_DISPATCHER,
} TcFloorPriority;

typedef struct
{
  TcSipAddress address; /* only its host counts */
  TcPortRange ports;
  guint talk_limit; /* seconds */
  TcFloorPriority floor_priority;
} TcServerMedia;

/* TcServerConfig is the server's configuration file. Paths are absolute, and NULL where the key is
 * optional. */
typedef struct
{
  TcSipAddress listen;
  char *psi;
  char *profiles;
  char *groups;
  char *data_dir;
  char *passwords;
  char *identities;
  char *areas;
  GArray *core; /* TcSipAddress; port 0 if none was given */
  GPtrArray *partners;
  guint tng2;     /* seconds; 0 for never */
  guint capacity; /* requests a second */
  McpttPriorities priorities;
  TcServerMedia media;
  GStrv warnings;
} TcServerConfig;

TcServerConfig *tc_server_config_load (const char *path, GError **error);
TcServerConfig *tc_server_config_ref (TcServerConfig *self);
void tc_server_config_unref (TcServerConfig *self);

/* The core's entry for @source's host, or NULL if it is not the core. */
const TcSipAddress *tc_server_config_find_core (const TcServerConfig *self,
                                                const TcSipAddress *source);

/* The partner that has sent @request, or NULL. */
const TcPartner *tc_server_config_find_partner (const TcServerConfig *self, TcSipMessage *request);

/* The partner on whose system the user or group @uri lives. NULL for our own, and for a NULL @uri.
 */
const TcPartner *tc_server_config_find_home (const TcServerConfig *self, const char *uri);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcServerConfig, tc_server_config_unref)
