/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "mcptt/presence.h"
#include "server/outbox.h"
#include "server/site.h"
#include "server/store.h"

/* Who is signed on: their devices, affiliations and aliases. It is kept on disk, so that a radio
 * can raise an alert straight after the server has restarted. Expiry times are monotonic. */
typedef struct _TcRegistry TcRegistry;
typedef struct _TcUser TcUser;

#define TC_NEVER G_MAXINT64

typedef struct
{
  TcUser *user;
  char *key; /* its instance or else its Contact's URI key; empty for "behind the core" */
  char *contact;
  char *call_id; /* of its registration */
  TcRoute route;
  gint64 expires;
  TcOutbox *outbox;
  gboolean must_sign_on; /* it has lost something that only a new session restores */
  GPtrArray *briefed;    /* the groups whose outstanding alerts it has been sent */
} TcDevice;

/* The groups or aliases that one client holds. */
typedef struct
{
  McpttPresenceKind kind;
  char *client_id; /* the user's own ID for implicit affiliations */
  char *etag;
  GPtrArray *uris;
  gint64 expires;
} TcHolding;

/* Somebody's request for a user's position, which has been passed on. */
typedef struct
{
  char *id; /* ours */
  char *asker;
  char *request_id; /* the asker's */
  gint64 expires;
} TcQuestion;

struct _TcUser
{
  TcRegistry *registry;
  const TcSubscriber *subscriber;
  const char *id; /* the subscriber's */
  GPtrArray *devices;
  GPtrArray *holdings;
  GPtrArray *group_areas; /* the groups in whose areas the user is */
  gboolean in_alert_area;
  GArray *questions; /* TcQuestion; not kept on disk */
};

/* The PUBLISH behind a change. */
typedef struct
{
  McpttPresenceKind kind;
  const char *p_id;
} TcPublished;

typedef struct
{
  /* Its holdings or devices have changed. @published may be NULL. */
  void (*changed) (TcUser *user, const TcPublished *published, gpointer data);
  /* @device needs the outstanding alerts of @group. */
  void (*brief) (TcDevice *device, const char *group, gpointer data);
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

gint64 tc_expiry_from_seconds (gint64 seconds);
guint32 tc_expiry_to_seconds (gint64 expires);

TcDevice *tc_user_find_device (TcUser *self, const char *key);
TcDevice *tc_user_find_device_at (TcUser *self, const TcRoute *route);
TcDevice *tc_user_add_device (TcUser *self, const char *key);

/* @is_new_session: it has lost what it knew, or may have. */
void tc_device_set_route (TcDevice *self, const TcRoute *route, gboolean is_new_session);

TcHolding *tc_user_find_holding (TcUser *self, McpttPresenceKind kind, const char *client_id);
TcHolding *tc_user_ensure_holding (TcUser *self, McpttPresenceKind kind, const char *client_id);
gboolean tc_user_holds (TcUser *self, McpttPresenceKind kind, const char *uri);

/* What all of the user's clients hold. */
GPtrArray *tc_user_list_held (TcUser *self, McpttPresenceKind kind);

/* Whether @uri can be added: the documents allow it, N2 has room, nobody else has the alias. */
gboolean tc_user_may_hold (TcUser *self, McpttPresenceKind kind, const char *uri);
gboolean tc_user_has_room (TcUser *self);
