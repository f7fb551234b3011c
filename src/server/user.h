/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/presence.h"
#include "server/route.h"
#include "server/site.h"
#include "sip/dialog.h"

/* A TcUser is one signed-on user: their devices, and the groups and aliases that their clients have
 * published. Expiry times are monotonic. */
typedef struct _TcUser TcUser;
typedef struct _TcRegistry TcRegistry;

#define TC_NEVER G_MAXINT64

/* The key of the one device that stands for all those behind a core that we cannot address apart,
 * or for all those on a partner system. */
#define TC_SHARED_DEVICE ""

typedef struct
{
  TcUser *user;
  char *key;     /* its +sip.instance, or else its Contact's URI key, or else TC_SHARED_DEVICE */
  char *contact; /* NULL if we have seen no REGISTER of it */
  char *call_id; /* of its registration */
  TcRoute route;
  gint64 expires;
  gboolean is_behind_core;
  gboolean has_core_contact;  /* the core has registered the user under a Contact of its own */
  gboolean has_many_contacts; /* it is shared, and more than one Contact has been registered */

  /* The rest is not kept on disk. */
  gboolean is_new_session; /* it has lost what it knew, or may have, and is yet to be told again */
  gboolean must_sign_on;   /* it has lost something that only a new session restores */
  TcSipDialog *probe;      /* an OPTIONS that asks whether it is still there */
  gboolean is_silent;      /* the last probe did not reach it */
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

  /* The rest is not kept on disk. */
  GArray *location_requests;     /* TcLocationRequest */
  gint64 request_time;           /* of the user's last request to a controlling function, or 0 */
  const TcPartner *request_home; /* the system that it went to; NULL for ours */
};

TcUser *tc_user_new (TcRegistry *registry, const TcSubscriber *subscriber);
void tc_user_free (TcUser *self);

gint64 tc_expiry_from_seconds (gint64 seconds);
guint32 tc_expiry_to_seconds (gint64 expires);

TcDevice *tc_user_add_device (TcUser *self, const char *key);

/* What its own client has published goes with it. @device may be NULL. */
void tc_user_remove_device (TcUser *self, TcDevice *device);

/* Whoever signed on with a password that is no longer good, as on a stolen radio, hears no more. */
void tc_user_withdraw_password (TcUser *self);

TcDevice *tc_user_find_device (TcUser *self, const char *key);

/* The device that has sent @request, or NULL if we cannot tell. @client_id may be NULL. */
TcDevice *tc_user_find_sender (TcUser *self, TcSipMessage *request, const TcRoute *route,
                               const char *client_id);

/* The Request-URI that leads to it, and as far as we can see to it alone. */
char *tc_device_get_uri (const TcDevice *self);

TcPublication *tc_user_find_publication (TcUser *self, McpttPresenceKind kind,
                                         const char *client_id);
TcPublication *tc_user_ensure_publication (TcUser *self, McpttPresenceKind kind,
                                           const char *client_id);
gboolean tc_user_holds (TcUser *self, McpttPresenceKind kind, const char *uri);

/* What all of the user's clients hold. */
GPtrArray *tc_user_list_held (TcUser *self, McpttPresenceKind kind);

/* Whether N2 allows one more affiliation. */
gboolean tc_user_has_room (TcUser *self);
