/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/profile.h"

/* A group document (TS 24.481 7.2). */
typedef struct
{
  char *path;
  char *id;
  char *name; /* may be NULL */
  gboolean preconfigured_only;
  char *multicast_address; /* off-network; may be NULL */
  GHashTable *members;     /* URI key → display name or NULL; empty if the list is withheld */
  GHashTable *details;     /* URI key → McpttGroupMember, of those whose entries say anything */
  GPtrArray *rules;
} McpttGroup;

/* What a member's entry says, beside the name. */
typedef struct
{
  guint8 priority;
  gboolean is_receive_only;
  gboolean is_dispatcher;
  const char *phone; /* may be NULL; it lasts as long as the group */
} McpttGroupMember;

McpttGroup *mcptt_group_parse (GBytes *xml, const char *path, GError **error);
void mcptt_group_free (McpttGroup *self);

/* A table from URI key to McpttGroup: an empty one, or of every *.xml of a folder. */
GHashTable *mcptt_group_table_new (void);
GHashTable *mcptt_group_load_folder (const char *folder, GError **error);

gboolean mcptt_group_has_member (const McpttGroup *self, const char *user);

/* With the lowest priority if the entry gives none, or @self is NULL. */
McpttGroupMember mcptt_group_get_member (const McpttGroup *self, const char *user);

/* Whether a rule that applies to @user grants @right: one of those that start something. */
gboolean mcptt_group_allows (const McpttGroup *self, const char *user, McpttRights right);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttGroup, mcptt_group_free)
