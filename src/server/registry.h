/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/store.h"
#include "server/user.h"

/* TcRegistry is the table of signed-on users. It ends what has expired, and is kept on disk, so
 * that a radio can raise an alert straight after the server has restarted. A partner's users are
 * always in it, affiliated to each group that lists them. */

/* How long a device behind a core may be quiet, with no registration that we know of, before we
 * ask the core whether it is still there. */
#define TC_PROBE_PERIOD_S 600

/* The PUBLISH behind a change. */
typedef struct
{
  McpttPresenceKind kind;
  const char *p_id;
} TcPublished;

/* The publications, the devices or the profile of @user have changed. @published may be NULL. */
typedef void (*TcRegistryFunc) (TcUser *user, const TcPublished *published, gpointer data);

TcRegistry *tc_registry_new (const TcServerConfig *config, const TcSite *site, TcSipAgent *agent,
                             TcStore *store, TcRegistryFunc on_changed, gpointer data);
void tc_registry_free (TcRegistry *self);

/* Drops whatever the new documents no longer allow. The old site must still be valid. */
void tc_registry_set_site (TcRegistry *self, const TcSite *site);
gboolean tc_registry_restore (TcRegistry *self, GError **error);
const TcSite *tc_registry_get_site (TcRegistry *self);
const TcServerConfig *tc_registry_get_config (TcRegistry *self);
TcSipAgent *tc_registry_get_agent (TcRegistry *self);

/* The caller frees the list. */
GList *tc_registry_list (TcRegistry *self);

/* NULL unless the user has a device. */
TcUser *tc_registry_find (TcRegistry *self, const char *id);
TcUser *tc_registry_ensure (TcRegistry *self, const TcSubscriber *subscriber);

/* Call after any change to @user. One with no device left is freed. */
void tc_registry_commit (TcUser *user, const TcPublished *published);

/* Whether @uri can be added: the documents allow it, N2 has room, nobody else has the alias. */
gboolean tc_user_may_hold (TcUser *self, McpttPresenceKind kind, const char *uri);

/* Affiliates @user implicitly (9.2.2.2.13) and commits, unless they are affiliated already.
 * @client_id may be NULL. */
void tc_registry_affiliate (TcUser *user, const char *group, const char *client_id);

/* Finds out by OPTIONS whether @device is still there. */
void tc_registry_probe (TcDevice *device);
