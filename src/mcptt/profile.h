/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A user profile (TS 24.484) gives one user's rights, groups and aliases. */

typedef enum
{
  MCPTT_RIGHT_RAISE_ALERT = 1 << 0,
  MCPTT_RIGHT_CANCEL_ALERT = 1 << 1,
  MCPTT_RIGHT_START_EMERGENCY = 1 << 2,
  MCPTT_RIGHT_END_EMERGENCY = 1 << 3,
  MCPTT_RIGHT_START_PERIL = 1 << 4,
  MCPTT_RIGHT_END_PERIL = 1 << 5,
  MCPTT_RIGHT_LOCATE = 1 << 6,
} McpttRights;

typedef enum
{
  MCPTT_PRIVATE_CALL = 1 << 0,
  MCPTT_PRIVATE_CALL_ANYBODY = 1 << 1, /* and not only the profile's callees */
  MCPTT_PRIVATE_AUTO_ANSWER = 1 << 2,
  MCPTT_PRIVATE_MANUAL_ANSWER = 1 << 3,
  MCPTT_PRIVATE_FORCED_ANSWER = 1 << 4,
  MCPTT_PRIVATE_BE_CALLED = 1 << 5,
  MCPTT_PRIVATE_START_EMERGENCY = 1 << 6,
  MCPTT_PRIVATE_END_EMERGENCY = 1 << 7,
} McpttPrivateRights;

/* The <entry> that says on which group a user alerts, or calls in an emergency. */
typedef struct
{
  char *uri;          /* NULL if the profile has no such entry */
  gboolean dedicated; /* DedicatedGroup, as against UseCurrentlySelectedGroup */
} McpttGroupChoice;

/* A user profile (TS 24.484 8.3). */
typedef struct
{
  char *path;
  char *id;
  char *name; /* may be NULL */
  char *org;  /* may be NULL */
  guint index;
  guint max_affiliations; /* N2 */
  gboolean has_ruleset;
  McpttRights rights;
  gboolean cancels_only_own; /* narrows MCPTT_RIGHT_CANCEL_ALERT */
  McpttPrivateRights private_rights;
  McpttGroupChoice alert_group;
  McpttGroupChoice emergency_group;
  McpttGroupChoice peril_group;
  GPtrArray *groups; /* URIs, as are the next four */
  GPtrArray *off_network_groups;
  GPtrArray *implicit_groups;
  GPtrArray *aliases;
  GPtrArray *callees;
  GHashTable *names; /* URI key → display name, of every entry that has one */
} McpttProfile;

/* One that names nobody and allows nothing. */
McpttProfile *mcptt_profile_new (const char *path);
McpttProfile *mcptt_profile_parse (GBytes *xml, const char *path, GError **error);
McpttProfile *mcptt_profile_load (const char *path, GError **error);
void mcptt_profile_free (McpttProfile *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttProfile, mcptt_profile_free)
