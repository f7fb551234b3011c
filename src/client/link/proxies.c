/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/proxies.h"

#include "client/link/target.h"

#define REFRESH_INTERVAL_S 30

struct _TcProxies
{
  TcProxyFunc on_chosen;
  gpointer data;

  GPtrArray *targets; /* the proxies, then the other trusted hosts */
  guint n_proxies;
  TcSipAddress chosen;
  GArray *failed; /* TcSipAddress: those that have failed this round */

  guint n_pending; /* look-ups */
  gboolean is_choosing;
  guint refresh_timer;
};

static gboolean
has_failed (TcProxies *self, const TcSipAddress *address)
{
  for (guint i = 0; i < self->failed->len; i++)
    if (tc_sip_address_equal (&g_array_index (self->failed, TcSipAddress, i), address))
      return TRUE;

  return FALSE;
}

/* The proxy in use, or else the first that has yet to fail this round. Addresses that rank alike
 * come in a new order with each look-up. */
static gboolean
find_candidate (TcProxies *self, TcProxy *out_proxy)
{
  gboolean is_found = FALSE;

  for (guint i = 0; i < self->n_proxies; i++)
    {
      const GArray *addresses = tc_target_get_addresses (self->targets->pdata[i]);

      for (guint j = 0; j < addresses->len; j++)
        {
          const TcSipAddress *address = &g_array_index (addresses, TcSipAddress, j);

          if (has_failed (self, address)
              || (is_found && !tc_sip_address_equal (address, &self->chosen)))
            continue;

          *out_proxy = (TcProxy){ *address, tc_target_get_name (self->targets->pdata[i]) };
          is_found = TRUE;
        }
    }

  return is_found;
}

static const char *
find_failure (TcProxies *self)
{
  const char *failure = NULL;

  for (guint i = 0; failure == NULL && i < self->n_proxies; i++)
    failure = tc_target_get_failure (self->targets->pdata[i]);

  return failure;
}

static void
choose (TcProxies *self)
{
  TcProxy proxy;

  if (!find_candidate (self, &proxy))
    {
      g_array_set_size (self->failed, 0);
      self->chosen = (TcSipAddress){ 0 };
    }

  if (find_candidate (self, &proxy))
    {
      self->chosen = proxy.address;
      self->on_chosen (&proxy, NULL, self->data);
    }
  else
    self->on_chosen (NULL, find_failure (self), self->data);
}

static void
look_up (TcProxies *self, gboolean is_choosing)
{
  g_clear_handle_id (&self->refresh_timer, g_source_remove);
  self->is_choosing = is_choosing;
  self->n_pending = self->targets->len;
  for (guint i = 0; i < self->targets->len; i++)
    tc_target_look_up (self->targets->pdata[i]);
}

/* A name that could not be found, or has moved, must not stay a stranger until the link is lost. */
static gboolean
on_refresh (gpointer data)
{
  TcProxies *self = data;

  self->refresh_timer = 0;
  look_up (self, FALSE);
  return G_SOURCE_REMOVE;
}

static void
on_looked_up (gpointer data)
{
  TcProxies *self = data;

  if (--self->n_pending > 0)
    return;

  self->refresh_timer = g_timeout_add_seconds (REFRESH_INTERVAL_S, on_refresh, self);
  if (self->is_choosing)
    choose (self);
}

void
tc_proxies_choose (TcProxies *self)
{
  g_return_if_fail (self->n_proxies > 0);

  look_up (self, TRUE);
}

gboolean
tc_proxies_fail_over (TcProxies *self)
{
  TcProxy next;

  if (!has_failed (self, &self->chosen))
    g_array_append_val (self->failed, self->chosen);

  return find_candidate (self, &next);
}

gboolean
tc_proxies_trust (TcProxies *self, const TcSipAddress *source)
{
  for (guint i = 0; i < self->targets->len; i++)
    {
      const GArray *addresses = tc_target_get_addresses (self->targets->pdata[i]);

      for (guint j = 0; j < addresses->len; j++)
        if (g_str_equal (g_array_index (addresses, TcSipAddress, j).host, source->host))
          return TRUE;
    }

  return FALSE;
}

static void
add_targets (TcProxies *self, const GArray *configured)
{
  for (guint i = 0; i < configured->len; i++)
    g_ptr_array_add (self->targets, tc_target_new (&g_array_index (configured, TcSipAddress, i),
                                                   on_looked_up, self));
}

TcProxies *
tc_proxies_new (const TcAccount *account, TcProxyFunc on_chosen, gpointer data)
{
  TcProxies *self = g_new (TcProxies, 1);

  *self = (TcProxies){
    .on_chosen = on_chosen,
    .data = data,
    .targets = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_target_free),
    .n_proxies = account->proxies->len,
    .failed = g_array_new (FALSE, FALSE, sizeof (TcSipAddress)),
  };
  add_targets (self, account->proxies);
  add_targets (self, account->trusted);
  return self;
}

void
tc_proxies_free (TcProxies *self)
{
  g_clear_handle_id (&self->refresh_timer, g_source_remove);
  g_ptr_array_unref (self->targets);
  g_array_unref (self->failed);
  g_free (self);
}
