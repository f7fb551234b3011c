/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/store.h"
#include "server/user.h"

/* TcRegistry is the table of signed-on users. It ends what has expired, and is kept on disk, so
 * that a radio can raise an alert straight after the server has restarted. */

/* The PUBLISH behind a change. */
typedef struct
{
  McpttPresenceKind kind;
  const char *p_id;
} TcPublished;

typedef struct
{
  /* Its publications or devices have changed. @published may be NULL. */
  void (*changed) (TcUser *user, const TcPublished *published, gpointer data);
  /* @device needs the outstanding alerts of @group. */
  void (*replay) (TcDevice *device, const char *group, gpointer data);
} TcRegistryHandlers;

TcRegistry *tc_registry_new (const TcServerConfig *config, TcSipAgent *agent, TcStore *store,
                             const TcRegistryHandlers *handlers, gpointer data);
void tc_registry_free (TcRegistry *self);

/* Drops whatever the new documents no longer allow. The old site must still be valid. */
void tc_registry_set_site (TcRegistry *self, const TcSite *site);
gboolean tc_registry_restore (TcRegistry *self, GError **error);
const TcSite *tc_registry_get_site (TcRegistry *self);
const TcServerConfig *tc_registry_get_config (TcRegistry *self);
TcSipAgent *tc_registry_get_agent (TcRegistry *self);
void tc_registry_foreach (TcRegistry *self, void (*func) (TcUser *user));

/* NULL unless the user has a device. */
TcUser *tc_registry_find (TcRegistry *self, const char *id);
TcUser *tc_registry_ensure (TcRegistry *self, const TcSubscriber *subscriber);

/* Call after any change to @user. One with no device left is freed. */
void tc_registry_commit (TcUser *user, const TcPublished *published);

/* Whether @uri can be added: the documents allow it, N2 has room, nobody else has the alias. */
gboolean tc_user_may_hold (TcUser *self, McpttPresenceKind kind, const char *uri);
