/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/registry.h"

#include "base/text.h"
#include "mcptt/uri.h"
#include "server/user-record.h"

struct _TcRegistry
{
  const TcServerConfig *config;
  TcSipAgent *agent;
  TcStore *store;
  TcRegistryFunc on_changed;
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

static gboolean
is_allowed (TcUser *user, McpttPresenceKind kind, const char *uri)
{
  if (kind == MCPTT_PRESENCE_ALIAS)
    return mcptt_uris_contain (user->subscriber->profile->aliases, uri);

  /* We have no say in who belongs to a partner's group, and need not have its document. */
  if (tc_server_config_find_home (user->registry->config, uri) != NULL
      && mcptt_uris_contain (user->subscriber->profile->groups, uri))
    return TRUE;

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

static void
store_user (TcUser *user)
{
  g_autofree char *key = mcptt_uri_key (user->id);
  g_autoptr (JsonObject) record = user->devices->len > 0 ? tc_user_record_write (user) : NULL;

  tc_store_put (user->registry->store, TC_STORE_USER, key, record);
}

void
tc_registry_commit (TcUser *user, const TcPublished *published)
{
  TcRegistry *self = user->registry;
  g_autofree char *key = mcptt_uri_key (user->id);

  if (user->devices->len == 0)
    g_ptr_array_set_size (user->publications, 0);
  if (user->subscriber->partner == NULL)
    store_user (user);

  self->on_changed (user, published, self->data);
  if (user->devices->len == 0)
    g_hash_table_remove (self->users, key);
}

void
tc_registry_affiliate (TcUser *user, const char *group, const char *client_id)
{
  const char *owner = tc_text_is_empty (client_id) ? user->id : client_id;

  if (tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, group))
    return;

  mcptt_uris_add (tc_user_ensure_publication (user, MCPTT_PRESENCE_AFFILIATION, owner)->uris,
                  group);
  tc_registry_commit (user, NULL);
}

static gboolean
has_unknown_lifetime (const TcDevice *device)
{
  return device->is_behind_core && device->contact == NULL;
}

/* Silence may be a tunnel. Only the core's word that it has no such registration ends a binding. */
static void
on_probe_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcDevice *device = data;
  TcUser *user = device->user;
  gboolean is_unregistered =
      result->status == 404 || result->status == 410 || result->status == 480;

  g_clear_pointer (&device->probe, tc_sip_dialog_free);
  device->is_silent = is_unregistered || result->status == 0 || result->status == 408;

  if (is_unregistered && has_unknown_lifetime (device))
    {
      tc_user_remove_device (user, device);
      tc_registry_commit (user, NULL);
    }
}

void
tc_registry_probe (TcDevice *device)
{
  TcRegistry *self = device->user->registry;
  TcSipAddress next_hop = tc_route_get_next_hop (&device->route, self->agent);
  g_autofree char *uri = tc_device_get_uri (device);

  if (device->probe != NULL)
    return;

  device->probe = tc_sip_dialog_new (self->agent, self->config->psi,
                                     device->user->subscriber->public_identity, &next_hop);
  tc_sip_dialog_send (device->probe, TC_SIP_OPTIONS, uri, NULL, TC_SIP_FULL_TIMEOUT,
                      on_probe_result, device);
}

static gboolean
drop_expired (TcUser *user, gint64 now)
{
  guint before = user->devices->len + user->publications->len;

  for (guint i = user->devices->len; i-- > 0;)
    {
      TcDevice *device = user->devices->pdata[i];

      if (device->expires <= now && has_unknown_lifetime (device))
        {
          device->expires = tc_expiry_from_seconds (TC_PROBE_PERIOD_S);
          tc_registry_probe (device);
        }
      else if (device->expires <= now)
        tc_user_remove_device (user, device);
    }

  for (guint i = user->publications->len; i-- > 0;)
    if (((TcPublication *) user->publications->pdata[i])->expires <= now)
      g_ptr_array_remove_index (user->publications, i);

  return user->devices->len + user->publications->len != before;
}

GList *
tc_registry_list (TcRegistry *self)
{
  return g_hash_table_get_values (self->users);
}

static gboolean
on_expiry_check (gpointer data)
{
  g_autoptr (GList) users = tc_registry_list (data);
  gint64 now = g_get_monotonic_time ();

  for (GList *l = users; l != NULL; l = l->next)
    if (drop_expired (l->data, now))
      tc_registry_commit (l->data, NULL);

  return G_SOURCE_CONTINUE;
}

static gboolean
drop_disallowed (TcUser *user)
{
  gboolean any = FALSE;

  for (guint i = 0; i < user->publications->len; i++)
    {
      TcPublication *publication = user->publications->pdata[i];

      for (guint j = publication->uris->len; j-- > 0;)
        if (!is_allowed (user, publication->kind, publication->uris->pdata[j]))
          {
            g_ptr_array_remove_index (publication->uris, j);
            any = TRUE;
          }
    }

  return any;
}

/* No affiliation crosses between the systems, so the group documents stand in for it. */
static void
add_partner_users (TcRegistry *self)
{
  for (guint i = 0; i < self->site->partner_subscribers->len; i++)
    {
      const TcSubscriber *subscriber = self->site->partner_subscribers->pdata[i];
      TcUser *user = tc_registry_ensure (self, subscriber);
      GPtrArray *groups =
          tc_user_ensure_publication (user, MCPTT_PRESENCE_AFFILIATION, user->id)->uris;

      if (user->devices->len == 0)
        tc_user_add_device (user, TC_SHARED_DEVICE)->route.address = subscriber->partner->address;
      for (guint j = 0; j < subscriber->groups->len; j++)
        mcptt_uris_add (groups, subscriber->groups->pdata[j]);

      tc_registry_commit (user, NULL);
    }
}

/* Returns whether the new documents make any difference to what @user is sent. */
static gboolean
follow_documents (TcUser *user, const TcSite *site)
{
  const TcSubscriber *old = user->subscriber;
  const TcSubscriber *subscriber = mcptt_uri_lookup (site->subscribers, user->id);
  guint n_devices = user->devices->len;

  if (subscriber == NULL || !mcptt_uri_equal (subscriber->public_identity, old->public_identity))
    {
      g_ptr_array_set_size (user->devices, 0);
      return TRUE;
    }

  user->subscriber = subscriber;
  user->id = subscriber->profile->id;

  if (old->password != NULL && g_strcmp0 (old->password, subscriber->password) != 0)
    tc_user_withdraw_password (user);

  return drop_disallowed (user) || user->devices->len != n_devices
         || subscriber->profile->rights != old->profile->rights;
}

void
tc_registry_set_site (TcRegistry *self, const TcSite *site)
{
  g_autoptr (GList) users = tc_registry_list (self);

  self->site = site;
  for (GList *l = users; l != NULL; l = l->next)
    if (follow_documents (l->data, site))
      tc_registry_commit (l->data, NULL);

  add_partner_users (self);
}

static void
restore_user (JsonObject *record, gpointer data)
{
  TcRegistry *self = data;
  const TcSubscriber *subscriber = tc_user_record_find_subscriber (record, self->site);
  TcUser *user;

  if (subscriber == NULL)
    return;

  user = tc_registry_ensure (self, subscriber);
  tc_user_record_read (record, user);
  drop_expired (user, g_get_monotonic_time ());
  drop_disallowed (user);
  tc_registry_commit (user, NULL);
}

gboolean
tc_registry_restore (TcRegistry *self, GError **error)
{
  if (!tc_store_read (self->store, TC_STORE_USER, restore_user, self, error))
    return FALSE;

  add_partner_users (self);
  return TRUE;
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
tc_registry_new (const TcServerConfig *config, const TcSite *site, TcSipAgent *agent,
                 TcStore *store, TcRegistryFunc on_changed, gpointer data)
{
  TcRegistry *self = g_new (TcRegistry, 1);

  *self = (TcRegistry){
    .config = config,
    .agent = agent,
    .store = store,
    .on_changed = on_changed,
    .data = data,
    .site = site,
    .users = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) tc_user_free),
    .expiry_timer = g_timeout_add_seconds (1, on_expiry_check, self),
  };
  return self;
}

void
tc_registry_free (TcRegistry *self)
{
  g_source_remove (self->expiry_timer);
  g_hash_table_unref (self->users);
  g_free (self);
}
