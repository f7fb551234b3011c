/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/flag.h"

/* The PIDF bodies of affiliation (TS 24.379 9.3) and functional aliases (9A.3). They have one
 * shape: a tuple for each client, listing the URIs that it holds. */

typedef enum
{
  MCPTT_PRESENCE_AFFILIATION,
  MCPTT_PRESENCE_ALIAS,
  MCPTT_N_PRESENCE_KINDS
} McpttPresenceKind;

typedef struct
{
  char *id;
  GPtrArray *listed;    /* every URI */
  GPtrArray *confirmed; /* those that are affiliated, or activated */
} McpttTuple;

typedef struct
{
  McpttPresenceKind kind;
  char *entity;
  char *p_id;
  GPtrArray *tuples;
} McpttPresence;

McpttPresence *mcptt_presence_new (McpttPresenceKind kind, const char *entity, const char *p_id);
McpttPresence *mcptt_presence_parse (GBytes *xml, GError **error);
void mcptt_presence_free (McpttPresence *self);

/* Adds a tuple of @uris: with their status for a NOTIFY, without for a PUBLISH. */
void mcptt_presence_add (McpttPresence *self, const char *id, const GPtrArray *uris,
                         gboolean confirmed);

/* What the body confirms for one client. Servers name its tuple after the client or the user. */
GPtrArray *mcptt_presence_get_confirmed (const McpttPresence *self, const char *client_id,
                                         const char *user);

GBytes *mcptt_presence_write (const McpttPresence *self, McpttDialect dialect);

/* The poc-settings that go with service authorisation (7.2.2). */
GBytes *mcptt_settings_write (const char *client_id, guint profile_index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttPresence, mcptt_presence_free)
