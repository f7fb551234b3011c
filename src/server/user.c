/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/user.h"

#include "mcptt/service.h"
#include "mcptt/uri.h"

/* The oldest makes way for one more. */
#define MAX_DEVICES 8
#define MAX_PUBLICATIONS 32

static void
device_free (gpointer data)
{
  TcDevice *device = data;

  tc_outbox_free (device->outbox);
  g_ptr_array_unref (device->replayed);
  g_free (device->key);
  g_free (device->contact);
  g_free (device->call_id);
  g_free (device);
}

static void
publication_free (gpointer data)
{
  TcPublication *publication = data;

  g_ptr_array_unref (publication->uris);
  g_free (publication->client_id);
  g_free (publication->etag);
  g_free (publication);
}

static void
location_request_clear (gpointer data)
{
  TcLocationRequest *request = data;

  g_free (request->id);
  g_free (request->asker);
  g_free (request->request_id);
}

TcUser *
tc_user_new (TcRegistry *registry, const TcSubscriber *subscriber)
{
  TcUser *self = g_new (TcUser, 1);

  *self = (TcUser){
    .registry = registry,
    .subscriber = subscriber,
    .id = subscriber->profile->id,
    .devices = g_ptr_array_new_with_free_func (device_free),
    .publications = g_ptr_array_new_with_free_func (publication_free),
    .group_areas = g_ptr_array_new_with_free_func (g_free),
    .location_requests = g_array_new (FALSE, FALSE, sizeof (TcLocationRequest)),
  };
  g_array_set_clear_func (self->location_requests, location_request_clear);
  return self;
}

void
tc_user_free (TcUser *self)
{
  g_array_unref (self->location_requests);
  g_ptr_array_unref (self->devices);
  g_ptr_array_unref (self->publications);
  g_ptr_array_unref (self->group_areas);
  g_free (self);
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

TcDevice *
tc_user_find_device (TcUser *self, const char *key)
{
  for (guint i = 0; i < self->devices->len; i++)
    if (g_str_equal (((TcDevice *) self->devices->pdata[i])->key, key))
      return self->devices->pdata[i];

  return NULL;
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

/* Its next keep-alive makes it sign on again, and its next REGISTER has it replayed. */
static void
on_gap (gpointer data)
{
  TcDevice *device = data;

  device->must_sign_on = TRUE;
  g_clear_pointer (&device->call_id, g_free);
}

TcDevice *
tc_user_add_device (TcUser *self, TcSipAgent *agent, const char *key)
{
  TcDevice *device = g_new0 (TcDevice, 1);

  device->user = self;
  device->key = g_strdup (key);
  device->expires = TC_NEVER;
  device->outbox =
      tc_outbox_new (agent, self->id, self->subscriber->public_identity, on_gap, device);
  device->replayed = g_ptr_array_new_with_free_func (g_free);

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
      g_ptr_array_set_size (self->replayed, 0);
    }
}

TcPublication *
tc_user_find_publication (TcUser *self, McpttPresenceKind kind, const char *client_id)
{
  for (guint i = 0; i < self->publications->len; i++)
    {
      TcPublication *publication = self->publications->pdata[i];

      if (publication->kind == kind && g_ascii_strcasecmp (publication->client_id, client_id) == 0)
        return publication;
    }

  return NULL;
}

TcPublication *
tc_user_ensure_publication (TcUser *self, McpttPresenceKind kind, const char *client_id)
{
  TcPublication *publication = tc_user_find_publication (self, kind, client_id);

  if (publication == NULL)
    {
      publication = g_new (TcPublication, 1);
      *publication = (TcPublication){ kind, g_strdup (client_id), NULL,
                                      g_ptr_array_new_with_free_func (g_free), TC_NEVER };

      if (self->publications->len == MAX_PUBLICATIONS)
        g_ptr_array_remove_index (self->publications, 0);
      g_ptr_array_add (self->publications, publication);
    }

  return publication;
}

gboolean
tc_user_holds (TcUser *self, McpttPresenceKind kind, const char *uri)
{
  for (guint i = 0; i < self->publications->len; i++)
    {
      const TcPublication *publication = self->publications->pdata[i];

      if (publication->kind == kind && mcptt_uris_contain (publication->uris, uri))
        return TRUE;
    }

  return FALSE;
}

GPtrArray *
tc_user_list_held (TcUser *self, McpttPresenceKind kind)
{
  GPtrArray *uris = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < self->publications->len; i++)
    {
      const TcPublication *publication = self->publications->pdata[i];

      for (guint j = 0; publication->kind == kind && j < publication->uris->len; j++)
        mcptt_uris_add (uris, publication->uris->pdata[j]);
    }

  return uris;
}

gboolean
tc_user_has_room (TcUser *self)
{
  g_autoptr (GPtrArray) groups = tc_user_list_held (self, MCPTT_PRESENCE_AFFILIATION);

  return groups->len < self->subscriber->profile->max_affiliations;
}
