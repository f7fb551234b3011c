/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/presence.h"
#include "server/outbox.h"
#include "server/site.h"

/* A TcUser is one signed-on user: their devices, and the groups and aliases that their clients have
 * published. Expiry times are monotonic. */
typedef struct _TcUser TcUser;
typedef struct _TcRegistry TcRegistry;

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
  GPtrArray *replayed;   /* the groups whose outstanding alerts it has been sent */
} TcDevice;

/* The groups or aliases that one client holds. */
typedef struct
{
  McpttPresenceKind kind;
  char *client_id; /* the user's own ID for implicit affiliations */
  char *etag;
  GPtrArray *uris;
  gint64 expires;
} TcPublication;

/* Somebody's request for a user's position, which has been passed on. */
typedef struct
{
  char *id; /* ours */
  char *asker;
  char *request_id; /* the asker's */
  gint64 expires;
} TcLocationRequest;

struct _TcUser
{
  TcRegistry *registry;
  const TcSubscriber *subscriber;
  const char *id; /* the subscriber's */
  GPtrArray *devices;
  GPtrArray *publications;
  GPtrArray *group_areas; /* the groups in whose areas the user is */
  gboolean in_alert_area;
  GArray *location_requests; /* TcLocationRequest; not kept on disk */
};

TcUser *tc_user_new (TcRegistry *registry, const TcSubscriber *subscriber);
void tc_user_free (TcUser *self);

gint64 tc_expiry_from_seconds (gint64 seconds);
guint32 tc_expiry_to_seconds (gint64 expires);

TcDevice *tc_user_find_device (TcUser *self, const char *key);
TcDevice *tc_user_find_device_at (TcUser *self, const TcRoute *route);
TcDevice *tc_user_add_device (TcUser *self, TcSipAgent *agent, const char *key);

/* @is_new_session: it has lost what it knew, or may have. */
void tc_device_set_route (TcDevice *self, const TcRoute *route, gboolean is_new_session);

TcPublication *tc_user_find_publication (TcUser *self, McpttPresenceKind kind,
                                         const char *client_id);
TcPublication *tc_user_ensure_publication (TcUser *self, McpttPresenceKind kind,
                                           const char *client_id);
gboolean tc_user_holds (TcUser *self, McpttPresenceKind kind, const char *uri);

/* What all of the user's clients hold. */
GPtrArray *tc_user_list_held (TcUser *self, McpttPresenceKind kind);

/* Whether N2 allows one more affiliation. */
gboolean tc_user_has_room (TcUser *self);
