/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/registry.h"

#include "base/text.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"
#include "server/user-record.h"

/* The oldest makes way for one more. */
#define MAX_DEVICES 8
#define MAX_HOLDINGS 32

struct _TcRegistry
{
  const TcServerConfig *config;
  TcSipAgent *agent;
  TcStore *store;
  const TcRegistryHandlers *handlers;
  gpointer data;

  const TcSite *site;
  GHashTable *users;
  guint expiry_timer;
};

static void
device_free (gpointer data)
{
  TcDevice *device = data;

  tc_outbox_free (device->outbox);
  g_ptr_array_unref (device->briefed);
  g_free (device->key);
  g_free (device->contact);
  g_free (device->call_id);
  g_free (device);
}

static void
holding_free (gpointer data)
{
  TcHolding *holding = data;

  g_ptr_array_unref (holding->uris);
  g_free (holding->client_id);
  g_free (holding->etag);
  g_free (holding);
}

static void
question_clear (gpointer data)
{
  TcQuestion *question = data;

  g_free (question->id);
  g_free (question->asker);
  g_free (question->request_id);
}

static void
user_free (gpointer data)
{
  TcUser *user = data;

  g_array_unref (user->questions);

  g_ptr_array_unref (user->devices);
  g_ptr_array_unref (user->holdings);
  g_ptr_array_unref (user->group_areas);
  g_free (user);
}

gint64
tc_expiry_from_seconds (gint64 seconds)
{
  return seconds >= MCPTT_EXPIRES_NEVER ? TC_NEVER
                                        : g_get_monotonic_time () + seconds * G_USEC_PER_SEC;
}

guint32
tc_expiry_to_seconds (gint64 expires)
{
  if (expires == TC_NEVER)
    return MCPTT_EXPIRES_NEVER;

  return (guint32) MAX ((expires - g_get_monotonic_time () + G_USEC_PER_SEC - 1) / G_USEC_PER_SEC,
                        0);
}

TcUser *
tc_registry_find (TcRegistry *self, const char *id)
{
  return mcptt_uri_lookup (self->users, id);
}

TcUser *
tc_registry_ensure (TcRegistry *self, const TcSubscriber *subscriber)
{
  TcUser *user = tc_registry_find (self, subscriber->profile->id);

  if (user == NULL)
    {
      user = g_new (TcUser, 1);
      *user = (TcUser){
        .registry = self,
        .subscriber = subscriber,
        .id = subscriber->profile->id,
        .devices = g_ptr_array_new_with_free_func (device_free),
        .holdings = g_ptr_array_new_with_free_func (holding_free),
        .group_areas = g_ptr_array_new_with_free_func (g_free),
        .questions = g_array_new (FALSE, FALSE, sizeof (TcQuestion)),
      };
      g_array_set_clear_func (user->questions, question_clear);
      g_hash_table_insert (self->users, mcptt_uri_key (user->id), user);
    }

  return user;
}

TcDevice *
tc_user_find_device (TcUser *self, const char *key)
{
  for (guint i = 0; i < self->devices->len; i++)
    if (g_str_equal (((TcDevice *) self->devices->pdata[i])->key, key))
      return self->devices->pdata[i];

  return NULL;
}

static void
brief (TcDevice *device)
{
  TcRegistry *self = device->user->registry;
  g_autoptr (GPtrArray) groups = tc_user_list_held (device->user, MCPTT_PRESENCE_AFFILIATION);

  for (guint i = device->briefed->len; i-- > 0;)
    if (!mcptt_uris_contain (groups, device->briefed->pdata[i]))
      g_ptr_array_remove_index (device->briefed, i);

  for (guint i = 0; i < groups->len; i++)
    if (mcptt_uris_add (device->briefed, groups->pdata[i]))
      self->handlers->brief (device, groups->pdata[i], self->data);
}

/* Its next keep-alive makes it sign on again, and its next REGISTER has it briefed. */
static void
on_gap (gpointer data)
{
  TcDevice *device = data;

  device->must_sign_on = TRUE;
  g_clear_pointer (&device->call_id, g_free);
}

TcDevice *
tc_user_find_device_at (TcUser *self, const TcRoute *route)
{
  for (guint i = self->devices->len; i-- > 0;)
    {
      TcDevice *device = self->devices->pdata[i];

      if (g_str_equal (device->route.address.host, route->address.host)
          && (*device->key == '\0'
              || (route->connection_port != 0
                      ? route->connection_port == device->route.connection_port
                      : route->address.port == device->route.address.port)))
        return device;
    }

  return NULL;
}

TcDevice *
tc_user_add_device (TcUser *self, const char *key)
{
  TcDevice *device = g_new0 (TcDevice, 1);

  device->user = self;
  device->key = g_strdup (key);
  device->expires = TC_NEVER;
  device->outbox = tc_outbox_new (self->registry->agent, self->id,
                                  self->subscriber->public_identity, on_gap, device);
  device->briefed = g_ptr_array_new_with_free_func (g_free);

  if (self->devices->len == MAX_DEVICES)
    g_ptr_array_remove_index (self->devices, 0);
  g_ptr_array_add (self->devices, device);
  return device;
}

void
tc_device_set_route (TcDevice *self, const TcRoute *route, gboolean is_new_session)
{
  gboolean moved = !tc_sip_address_equal (&self->route.address, &route->address)
                   || self->route.connection_port != route->connection_port;

  self->route = *route;
  tc_outbox_set_route (self->outbox, route, moved || is_new_session);
  if (is_new_session)
    {
      self->must_sign_on = FALSE;
      g_ptr_array_set_size (self->briefed, 0);
    }
}

TcHolding *
tc_user_find_holding (TcUser *self, McpttPresenceKind kind, const char *client_id)
{
  for (guint i = 0; i < self->holdings->len; i++)
    {
      TcHolding *holding = self->holdings->pdata[i];

      if (holding->kind == kind && g_ascii_strcasecmp (holding->client_id, client_id) == 0)
        return holding;
    }

  return NULL;
}

TcHolding *
tc_user_ensure_holding (TcUser *self, McpttPresenceKind kind, const char *client_id)
{
  TcHolding *holding = tc_user_find_holding (self, kind, client_id);

  if (holding == NULL)
    {
      holding = g_new (TcHolding, 1);
      *holding = (TcHolding){ kind, g_strdup (client_id), NULL,
                              g_ptr_array_new_with_free_func (g_free), TC_NEVER };

      if (self->holdings->len == MAX_HOLDINGS)
        g_ptr_array_remove_index (self->holdings, 0);
      g_ptr_array_add (self->holdings, holding);
    }

  return holding;
}

gboolean
tc_user_holds (TcUser *self, McpttPresenceKind kind, const char *uri)
{
  for (guint i = 0; i < self->holdings->len; i++)
    {
      const TcHolding *holding = self->holdings->pdata[i];

      if (holding->kind == kind && mcptt_uris_contain (holding->uris, uri))
        return TRUE;
    }

  return FALSE;
}

GPtrArray *
tc_user_list_held (TcUser *self, McpttPresenceKind kind)
{
  GPtrArray *uris = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < self->holdings->len; i++)
    {
      const TcHolding *holding = self->holdings->pdata[i];

      for (guint j = 0; holding->kind == kind && j < holding->uris->len; j++)
        mcptt_uris_add (uris, holding->uris->pdata[j]);
    }

  return uris;
}

gboolean
tc_user_has_room (TcUser *self)
{
  g_autoptr (GPtrArray) groups = tc_user_list_held (self, MCPTT_PRESENCE_AFFILIATION);

  return groups->len < self->subscriber->profile->max_affiliations;
}

static gboolean
is_allowed (TcUser *user, McpttPresenceKind kind, const char *uri)
{
  if (kind == MCPTT_PRESENCE_ALIAS)
    return mcptt_uris_contain (user->subscriber->profile->aliases, uri);

  return tc_site_is_member (user->registry->site, uri, user->id);
}

static gboolean
has_alias (gpointer key, gpointer user, gpointer alias)
{
  return tc_user_holds (user, MCPTT_PRESENCE_ALIAS, alias);
}

gboolean
tc_user_may_hold (TcUser *self, McpttPresenceKind kind, const char *uri)
{
  if (!is_allowed (self, kind, uri))
    return FALSE;
  if (tc_user_holds (self, kind, uri))
    return TRUE;

  return kind == MCPTT_PRESENCE_ALIAS
             ? g_hash_table_find (self->registry->users, has_alias, (gpointer) uri) == NULL
             : tc_user_has_room (self);
}

void
tc_registry_commit (TcUser *user, const TcPublished *published)
{
  TcRegistry *self = user->registry;
  g_autofree char *key = mcptt_uri_key (user->id);
  g_autoptr (JsonObject) record = user->devices->len > 0 ? tc_user_record_write (user) : NULL;

  if (user->devices->len == 0)
    g_ptr_array_set_size (user->holdings, 0);

  tc_store_put (self->store, TC_STORE_USER, key, record);
  self->handlers->changed (user, published, self->data);

  for (guint i = 0; i < user->devices->len; i++)
    brief (user->devices->pdata[i]);
  if (user->devices->len == 0)
    g_hash_table_remove (self->users, key);
}

static gboolean
drop_expired (TcUser *user, gint64 now)
{
  guint before = user->devices->len + user->holdings->len;

  for (guint i = user->devices->len; i-- > 0;)
    if (((TcDevice *) user->devices->pdata[i])->expires <= now)
      g_ptr_array_remove_index (user->devices, i);
  for (guint i = user->holdings->len; i-- > 0;)
    if (((TcHolding *) user->holdings->pdata[i])->expires <= now)
      g_ptr_array_remove_index (user->holdings, i);

  return user->devices->len + user->holdings->len != before;
}

void
tc_registry_foreach (TcRegistry *self, void (*func) (TcUser *user))
{
  g_autoptr (GList) users = g_hash_table_get_values (self->users);

  for (GList *l = users; l != NULL; l = l->next)
    func (l->data);
}

static void
expire (TcUser *user)
{
  if (drop_expired (user, g_get_monotonic_time ()))
    tc_registry_commit (user, NULL);
}

static gboolean
on_expiry_check (gpointer data)
{
  tc_registry_foreach (data, expire);
  return G_SOURCE_CONTINUE;
}

static void
drop_disallowed (TcUser *user)
{
  for (guint i = 0; i < user->holdings->len; i++)
    {
      TcHolding *holding = user->holdings->pdata[i];

      for (guint j = holding->uris->len; j-- > 0;)
        if (!is_allowed (user, holding->kind, holding->uris->pdata[j]))
          g_ptr_array_remove_index (holding->uris, j);
    }
}

void
tc_registry_set_site (TcRegistry *self, const TcSite *site)
{
  g_autoptr (GList) users = g_hash_table_get_values (self->users);

  self->site = site;
  for (GList *l = users; l != NULL; l = l->next)
    {
      TcUser *user = l->data;
      const TcSubscriber *subscriber = mcptt_uri_lookup (site->subscribers, user->id);

      if (subscriber == NULL
          || !mcptt_uri_equal (subscriber->public_identity, user->subscriber->public_identity))
        g_ptr_array_set_size (user->devices, 0);
      else
        {
          user->subscriber = subscriber;
          user->id = subscriber->profile->id;
          drop_disallowed (user);
        }

      tc_registry_commit (user, NULL);
    }
}

gboolean
tc_registry_restore (TcRegistry *self, GError **error)
{
  g_autoptr (GPtrArray) records = tc_store_list (self->store, TC_STORE_USER, error);

  for (guint i = 0; records != NULL && i < records->len; i++)
    {
      TcUser *user = tc_user_record_read (self, records->pdata[i]);

      if (user == NULL)
        continue;

      /* The commit briefs each device again: the server may have died before it had told everyone.
       */

      drop_expired (user, g_get_monotonic_time ());
      drop_disallowed (user);
      tc_registry_commit (user, NULL);
    }

  return records != NULL;
}

const TcSite *
tc_registry_get_site (TcRegistry *self)
{
  return self->site;
}

TcSipAgent *
tc_registry_get_agent (TcRegistry *self)
{
  return self->agent;
}

const TcServerConfig *
tc_registry_get_config (TcRegistry *self)
{
  return self->config;
}

TcRegistry *
tc_registry_new (const TcServerConfig *config, TcSipAgent *agent, TcStore *store,
                 const TcRegistryHandlers *handlers, gpointer data)
{
  TcRegistry *self = g_new (TcRegistry, 1);

  *self = (TcRegistry){ config, agent, store, handlers, data };
  self->users = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, user_free);
  self->expiry_timer = g_timeout_add_seconds (1, on_expiry_check, self);
  return self;
}

void
tc_registry_free (TcRegistry *self)
{
  g_source_remove (self->expiry_timer);
  g_hash_table_unref (self->users);
  g_free (self);
}
