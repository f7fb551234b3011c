/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/proxies.h"

#define REFRESH_INTERVAL_S 30

struct _TcProxies
{
  const TcAccount *account;
  TcProxyFunc on_chosen;
  gpointer data;

  GArray *candidates; /* TcProxy: every proxy at each of its addresses */
  guint turn;
  GPtrArray *trusted; /* for each configured host, its addresses when last found */

  guint refresh_timer;

  /* While looking up. */
  gboolean choosing;
  GCancellable *cancellable;
  guint index;
  char *failure;
};

static void look_up_next (TcProxies *self);

/* The proxies, then the other trusted hosts; NULL after the last. */
static const TcSipAddress *
get_configured (TcProxies *self)
{
  const GArray *proxies = self->account->proxies;
  const GArray *trusted = self->account->trusted;

  if (self->index < proxies->len)
    return &g_array_index (proxies, TcSipAddress, self->index);
  if (self->index < proxies->len + trusted->len)
    return &g_array_index (trusted, TcSipAddress, self->index - proxies->len);

  return NULL;
}

static void
on_looked_up (GObject *resolver, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  GList *found = g_resolver_lookup_by_name_finish (G_RESOLVER (resolver), result, &error);
  TcProxies *self = data;
  GPtrArray *hosts;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  /* While the name service is down, the last answer stands. */
  hosts = self->trusted->pdata[self->index];
  if (error == NULL)
    g_ptr_array_set_size (hosts, 0);
  else if (self->failure == NULL)
    self->failure = g_strdup (error->message);

  for (GList *l = found; l != NULL; l = l->next)
    g_ptr_array_add (hosts, g_inet_address_to_string (l->data));
  g_resolver_free_addresses (found);

  for (guint i = 0; self->index < self->account->proxies->len && i < hosts->len; i++)
    {
      TcProxy proxy = { *get_configured (self), get_configured (self)->host };

      g_strlcpy (proxy.address.host, hosts->pdata[i], sizeof proxy.address.host);
      g_array_append_val (self->candidates, proxy);
    }

  self->index++;
  look_up_next (self);
}

static void start (TcProxies *self, gboolean choosing);

/* A name that could not be found, or has moved, must not stay a stranger until the link is lost. */
static gboolean
on_refresh (gpointer data)
{
  TcProxies *self = data;

  self->refresh_timer = 0;
  start (self, FALSE);
  return G_SOURCE_REMOVE;
}

static void
look_up_next (TcProxies *self)
{
  const TcSipAddress *address = get_configured (self);
  g_autoptr (GResolver) resolver = g_resolver_get_default ();

  if (address != NULL)
    {
      g_resolver_lookup_by_name_async (resolver, address->host, self->cancellable, on_looked_up,
                                       self);
      return;
    }

  self->refresh_timer = g_timeout_add_seconds (REFRESH_INTERVAL_S, on_refresh, self);
  if (!self->choosing)
    return;

  if (self->candidates->len == 0)
    self->on_chosen (NULL, self->failure, self->data);
  else
    {
      self->turn %= self->candidates->len;
      self->on_chosen (&g_array_index (self->candidates, TcProxy, self->turn), NULL, self->data);
    }
}

static void
cancel (TcProxies *self)
{
  g_clear_handle_id (&self->refresh_timer, g_source_remove);
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_pointer (&self->failure, g_free);
}

static void
start (TcProxies *self, gboolean choosing)
{
  cancel (self);
  self->choosing = choosing;
  self->cancellable = g_cancellable_new ();
  self->index = 0;
  g_array_set_size (self->candidates, 0);
  look_up_next (self);
}

void
tc_proxies_choose (TcProxies *self)
{
  start (self, TRUE);
}

gboolean
tc_proxies_fail_over (TcProxies *self)
{
  return ++self->turn < self->candidates->len;
}

gboolean
tc_proxies_trust (TcProxies *self, const TcSipAddress *source)
{
  for (guint i = 0; i < self->trusted->len; i++)
    if (g_ptr_array_find_with_equal_func (self->trusted->pdata[i], source->host, g_str_equal, NULL))
      return TRUE;

  return FALSE;
}

TcProxies *
tc_proxies_new (const TcAccount *account, TcProxyFunc on_chosen, gpointer data)
{
  TcProxies *self = g_new (TcProxies, 1);

  *self = (TcProxies){ account, on_chosen, data, g_array_new (FALSE, FALSE, sizeof (TcProxy)) };
  self->trusted = g_ptr_array_new_with_free_func ((GDestroyNotify) g_ptr_array_unref);
  for (guint i = 0; i < account->proxies->len + account->trusted->len; i++)
    g_ptr_array_add (self->trusted, g_ptr_array_new_with_free_func (g_free));

  return self;
}

void
tc_proxies_free (TcProxies *self)
{
  cancel (self);
  g_array_unref (self->candidates);
  g_ptr_array_unref (self->trusted);
  g_free (self);
}
