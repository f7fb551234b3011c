/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/registry.h"

#include "mcptt/uri.h"
#include "server/user-record.h"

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
      user = tc_user_new (self, subscriber);
      g_hash_table_insert (self->users, mcptt_uri_key (user->id), user);
    }

  return user;
}

static void
replay (TcDevice *device)
{
  TcRegistry *self = device->user->registry;
  g_autoptr (GPtrArray) groups = tc_user_list_held (device->user, MCPTT_PRESENCE_AFFILIATION);

  for (guint i = device->replayed->len; i-- > 0;)
    if (!mcptt_uris_contain (groups, device->replayed->pdata[i]))
      g_ptr_array_remove_index (device->replayed, i);

  for (guint i = 0; i < groups->len; i++)
    if (mcptt_uris_add (device->replayed, groups->pdata[i]))
      self->handlers->replay (device, groups->pdata[i], self->data);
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
    g_ptr_array_set_size (user->publications, 0);

  tc_store_put (self->store, TC_STORE_USER, key, record);
  self->handlers->changed (user, published, self->data);

  for (guint i = 0; i < user->devices->len; i++)
    replay (user->devices->pdata[i]);
  if (user->devices->len == 0)
    g_hash_table_remove (self->users, key);
}

static gboolean
drop_expired (TcUser *user, gint64 now)
{
  guint before = user->devices->len + user->publications->len;

  for (guint i = user->devices->len; i-- > 0;)
    if (((TcDevice *) user->devices->pdata[i])->expires <= now)
      g_ptr_array_remove_index (user->devices, i);
  for (guint i = user->publications->len; i-- > 0;)
    if (((TcPublication *) user->publications->pdata[i])->expires <= now)
      g_ptr_array_remove_index (user->publications, i);

  return user->devices->len + user->publications->len != before;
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
  for (guint i = 0; i < user->publications->len; i++)
    {
      TcPublication *publication = user->publications->pdata[i];

      for (guint j = publication->uris->len; j-- > 0;)
        if (!is_allowed (user, publication->kind, publication->uris->pdata[j]))
          g_ptr_array_remove_index (publication->uris, j);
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
      const TcSubscriber *subscriber =
          tc_user_record_find_subscriber (records->pdata[i], self->site);
      TcUser *user;

      if (subscriber == NULL)
        continue;

      user = tc_registry_ensure (self, subscriber);
      tc_user_record_read (records->pdata[i], user, self->agent);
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
  self->users =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) tc_user_free);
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
