/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/geojson.h"
#include "mcptt/group.h"
#include "server/config.h"

/* TcSite is what the administrator has written down: one whole set of documents, replaced on
 * SIGHUP. */

typedef struct
{
  McpttProfile *profile;
  char *public_identity;
  const char *password; /* may be NULL */

  /* For a user who lives on a partner's system, and so cannot sign on here. */
  const TcPartner *partner;
  GPtrArray *groups; /* the IDs of those of ours that list the user */
  gboolean is_guest; /* no profile has been written for the user, and @profile is an empty one */
} TcSubscriber;

typedef struct
{
  const TcGeoShape *polygon;
  char *group; /* NULL for an emergency alert area */
} TcArea;

typedef struct
{
  GHashTable *subscribers; /* by the URI key of the MCPTT ID */
  GPtrArray *partner_subscribers;
  GHashTable *by_public_identity;
  GHashTable *by_username;
  GHashTable *passwords; /* by user name */
  GHashTable *groups;
  GArray *areas; /* TcArea */
  GPtrArray *shapes;
} TcSite;

TcSite *tc_site_load (const TcServerConfig *config, GError **error);
void tc_site_free (TcSite *self);

/* NULL if there is none. It does not matter whether @username has its domain. */
const char *tc_site_get_password (const TcSite *self, const char *username);

/* Whether @user may be affiliated to @group (9.2.2.3.6). */
gboolean tc_site_is_member (const TcSite *self, const char *group, const char *user);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSite, tc_site_free)
