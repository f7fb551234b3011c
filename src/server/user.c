/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/user.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

/* The oldest makes way for one more. */
#define MAX_PUBLICATIONS 32

static void
device_free (gpointer data)
{
  TcDevice *device = data;

  g_clear_pointer (&device->probe, tc_sip_dialog_free);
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

/* The URN in its +sip.instance="<...>", or NULL. */
static char *
get_instance (const TcDevice *device)
{
  gsize length = strlen (device->key);

  if (length <= 4 || !g_str_has_prefix (device->key, "\"<")
      || !g_str_has_suffix (device->key, ">\""))
    return NULL;

  return g_strndup (device->key + 2, length - 4);
}

/* Clients commonly use their MCPTT client ID as their instance. */
static gboolean
is_client (const TcDevice *device, const char *client_id)
{
  g_autofree char *instance = get_instance (device);

  return instance != NULL && client_id != NULL && g_ascii_strcasecmp (instance, client_id) == 0;
}

/* The last Via is the client's own, and names the host and port of its Contact. */
static gboolean
has_first_hop (const TcDevice *device, TcSipMessage *request)
{
  const char *const *vias = tc_sip_message_get_headers (request, "Via");
  const char *sent_by = strchr (vias[g_strv_length ((GStrv) vias) - 1], ' ');
  g_autofree char *host_port =
      sent_by != NULL ? g_strndup (sent_by + 1, strcspn (sent_by + 1, ";")) : NULL;
  g_autofree char *contact = device->contact != NULL ? mcptt_uri_get_host (device->contact) : NULL;

  return contact != NULL && g_strcmp0 (contact, host_port) == 0;
}

static gboolean
is_at (const TcDevice *device, TcSipMessage *request, const TcRoute *route)
{
  if (!g_str_equal (device->route.address.host, route->address.host))
    return FALSE;
  if (device->is_behind_core)
    return device->user->devices->len == 1 || has_first_hop (device, request);

  return route->connection_port != 0 ? route->connection_port == device->route.connection_port
                                     : route->address.port == device->route.address.port;
}

TcDevice *
tc_user_find_sender (TcUser *self, TcSipMessage *request, const TcRoute *route,
                     const char *client_id)
{
  for (guint i = self->devices->len; i-- > 0;)
    if (is_client (self->devices->pdata[i], client_id))
      return self->devices->pdata[i];

  for (guint i = self->devices->len; i-- > 0;)
    if (is_at (self->devices->pdata[i], request, route))
      return self->devices->pdata[i];

  return NULL;
}

/* A core forks what is sent to the user's identity, and passes on only the first 200. So where
 * there is more than one device, each is addressed by its public GRUU (RFC 5627 3.1.1). */
char *
tc_device_get_uri (const TcDevice *self)
{
  const TcSubscriber *subscriber = self->user->subscriber;
  g_autofree char *instance =
      self->is_behind_core && self->user->devices->len > 1 ? get_instance (self) : NULL;
  g_autofree char *escaped = instance != NULL ? g_uri_escape_string (instance, ":", FALSE) : NULL;

  if (subscriber->partner != NULL)
    return g_strdup (subscriber->partner->psi);
  if (escaped == NULL || g_ascii_strncasecmp (subscriber->public_identity, "sip", 3) != 0)
    return g_strdup (subscriber->public_identity);

  return g_strconcat (subscriber->public_identity, ";gr=", escaped, NULL);
}

TcDevice *
tc_user_add_device (TcUser *self, const char *key)
{
  TcDevice *device = g_new (TcDevice, 1);

  *device = (TcDevice){ .user = self, .key = g_strdup (key), .expires = TC_NEVER };
  g_ptr_array_add (self->devices, device);
  return device;
}

void
tc_user_remove_device (TcUser *self, TcDevice *device)
{
  for (guint i = self->publications->len; device != NULL && i-- > 0;)
    if (is_client (device, ((TcPublication *) self->publications->pdata[i])->client_id))
      g_ptr_array_remove_index (self->publications, i);

  g_ptr_array_remove (self->devices, device);
}

void
tc_user_withdraw_password (TcUser *self)
{
  for (guint i = self->devices->len; i-- > 0;)
    if (!((TcDevice *) self->devices->pdata[i])->is_behind_core)
      tc_user_remove_device (self, self->devices->pdata[i]);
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
        {
          tc_program_say (_ ("%s has too many publications, so the oldest has been dropped."),
                          self->id);
          g_ptr_array_remove_index (self->publications, 0);
        }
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
