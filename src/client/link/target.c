/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/link/target.h"

#include "base/text.h"

#define MAX_SRV_RECORDS 16

struct _TcTarget
{
  TcSipAddress configured;
  TcTargetFunc on_looked_up;
  gpointer data;

  GArray *addresses;
  char *failure;

  /* These last for one look-up. */
  GCancellable *cancellable;
  GArray *hosts; /* TcSipAddress: the names that have yet to be looked up */
  GArray *found;
};

static void look_up_next_host (TcTarget *self);

static void
finish (TcTarget *self)
{
  if (self->found->len > 0)
    {
      g_array_set_size (self->addresses, 0);
      g_array_append_vals (self->addresses, self->found->data, self->found->len);
      g_clear_pointer (&self->failure, g_free);
    }

  self->on_looked_up (self->data);
}

static void
on_host_found (GObject *resolver, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  GList *found = g_resolver_lookup_by_name_finish (G_RESOLVER (resolver), result, &error);
  TcTarget *self = data;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;
  if (error != NULL)
    tc_text_set (&self->failure, error->message);

  for (GList *l = found; l != NULL; l = l->next)
    {
      TcSipAddress address = g_array_index (self->hosts, TcSipAddress, 0);

      tc_sip_address_set_host (&address, l->data);
      g_array_append_val (self->found, address);
    }
  g_resolver_free_addresses (found);

  g_array_remove_index (self->hosts, 0);
  look_up_next_host (self);
}

static void
look_up_next_host (TcTarget *self)
{
  g_autoptr (GResolver) resolver = g_resolver_get_default ();

  if (self->hosts->len == 0)
    finish (self);
  else
    g_resolver_lookup_by_name_async (resolver, g_array_index (self->hosts, TcSipAddress, 0).host,
                                     self->cancellable, on_host_found, self);
}

/* GIO has sorted the records by priority and weight. */
static void
on_service_found (GObject *resolver, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  GList *records = g_resolver_lookup_service_finish (G_RESOLVER (resolver), result, &error);
  TcTarget *self = data;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  for (GList *l = records; l != NULL && self->hosts->len < MAX_SRV_RECORDS; l = l->next)
    {
      TcSipAddress host = { .port = g_srv_target_get_port (l->data),
                            .transport = self->configured.transport };

      g_strlcpy (host.host, g_srv_target_get_hostname (l->data), sizeof host.host);
      g_array_append_val (self->hosts, host);
    }
  g_resolver_free_targets (records);

  /* A domain's own address is no proxy just because its SRV records are out of reach for now. */
  if (self->hosts->len == 0
      && (self->addresses->len == 0
          || g_array_index (self->addresses, TcSipAddress, 0).has_default_port
          || !g_error_matches (error, G_RESOLVER_ERROR, G_RESOLVER_ERROR_TEMPORARY_FAILURE)))
    g_array_append_val (self->hosts, self->configured);

  look_up_next_host (self);
}

static gboolean
may_have_srv_records (const TcSipAddress *address)
{
  return address->has_default_port && !tc_sip_address_is_numeric (address)
         && g_ascii_strcasecmp (address->host, "localhost") != 0;
}

void
tc_target_look_up (TcTarget *self)
{
  g_autoptr (GResolver) resolver = g_resolver_get_default ();
  TcSipTransport transport = self->configured.transport;

  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  self->cancellable = g_cancellable_new ();
  g_array_set_size (self->hosts, 0);
  g_array_set_size (self->found, 0);

  if (may_have_srv_records (&self->configured))
    g_resolver_lookup_service_async (resolver, transport == TC_SIP_TLS ? "sips" : "sip",
                                     transport == TC_SIP_UDP ? "udp" : "tcp", self->configured.host,
                                     self->cancellable, on_service_found, self);
  else
    {
      g_array_append_val (self->hosts, self->configured);
      look_up_next_host (self);
    }
}

TcTarget *
tc_target_new (const TcSipAddress *configured, TcTargetFunc on_looked_up, gpointer data)
{
  TcTarget *self = g_new (TcTarget, 1);

  *self = (TcTarget){
    .configured = *configured,
    .on_looked_up = on_looked_up,
    .data = data,
    .addresses = g_array_new (FALSE, FALSE, sizeof (TcSipAddress)),
    .hosts = g_array_new (FALSE, FALSE, sizeof (TcSipAddress)),
    .found = g_array_new (FALSE, FALSE, sizeof (TcSipAddress)),
  };
  return self;
}

void
tc_target_free (TcTarget *self)
{
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_array_unref (self->addresses);
  g_array_unref (self->hosts);
  g_array_unref (self->found);
  g_free (self->failure);
  g_free (self);
}

const char *
tc_target_get_name (TcTarget *self)
{
  return self->configured.host;
}

const GArray *
tc_target_get_addresses (TcTarget *self)
{
  return self->addresses;
}

const char *
tc_target_get_failure (TcTarget *self)
{
  return self->failure;
}
