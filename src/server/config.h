/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/priority.h"
#include "sip/address.h"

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
  GArray *core;   /* TcSipAddress; port 0 if none was given */
  guint tng2;     /* seconds; 0 for never */
  guint capacity; /* requests a second */
  McpttPriorities priorities;
  GStrv warnings;
} TcServerConfig;

TcServerConfig *tc_server_config_load (const char *path, GError **error);
void tc_server_config_free (TcServerConfig *self);

/* The core's entry for @source's host, or NULL if it is not the core. */
const TcSipAddress *tc_server_config_find_core (const TcServerConfig *self,
                                                const TcSipAddress *source);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcServerConfig, tc_server_config_free)
