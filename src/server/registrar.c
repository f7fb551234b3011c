/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/registrar.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/uri.h"
#include "server/reply.h"

#define LONGEST_REGISTRATION_S 3600
#define CORE_DEVICE_KEY ""

/* Always the host that the request came from: a Contact must not aim us at a third party. */
TcRoute
tc_registrar_get_route (TcSipMessage *request, const TcSipAddress *core)
{
  const TcSipAddress *source = tc_sip_message_get_source (request);
  TcRoute route = { *source, source->transport != TC_SIP_UDP ? source->port : 0 };
  TcSipAddress announced;
  TcSipContact contact;

  if (core != NULL)
    route.address.port =
        core->port != 0 ? core->port : tc_sip_message_get_return_address (request).port;
  else if (tc_sip_message_get_contact (request, 0, &contact)
           && tc_sip_address_parse_uri (&announced, contact.uri)
           && g_str_equal (announced.host, source->host))
    route.address.port = announced.port;

  return route;
}

static void
begin_session (TcUser *user)
{
  const GPtrArray *groups = user->subscriber->profile->implicit_groups;

  g_ptr_array_set_size (user->group_areas, 0);

  for (guint i = 0; i < groups->len; i++)
    if (!tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, groups->pdata[i])
        && tc_user_may_hold (user, MCPTT_PRESENCE_AFFILIATION, groups->pdata[i]))
      mcptt_uris_add (tc_user_ensure_publication (user, MCPTT_PRESENCE_AFFILIATION, user->id)->uris,
                      groups->pdata[i]);
}

TcUser *
tc_registrar_follow_core (TcRegistry *registry, const TcSubscriber *subscriber,
                          TcSipMessage *request, const TcSipAddress *core)
{
  TcUser *user = tc_registry_ensure (registry, subscriber);
  TcDevice *device = tc_user_find_device (user, CORE_DEVICE_KEY);
  TcRoute route = tc_registrar_get_route (request, core);
  TcSipMethod method = tc_sip_message_get_method (request);
  gboolean is_new_session = device == NULL;

  if (device == NULL)
    device = tc_user_add_device (user, tc_registry_get_agent (user->registry), CORE_DEVICE_KEY);

  if (method == TC_SIP_REGISTER)
    {
      is_new_session |= g_strcmp0 (device->call_id, tc_sip_message_get_call_id (request)) != 0;
      tc_text_set (&device->call_id, tc_sip_message_get_call_id (request));
    }
  else if (method == TC_SIP_SUBSCRIBE && device->call_id == NULL)
    /* The core does not tell us of registrations, and this is the next thing a client sends. */
    is_new_session |= !tc_sip_message_claims_dialog (request);

  if (!is_new_session && tc_sip_address_equal (&route.address, &device->route.address))
    return NULL;

  tc_device_set_route (device, &route, is_new_session);
  if (is_new_session)
    begin_session (user);
  tc_registry_commit (user, NULL);
  return is_new_session ? user : NULL;
}

/* NULL if the Contact is being removed. */
static TcDevice *
bind_contact (TcUser *user, TcSipMessage *request, const TcSipContact *contact,
              gboolean *out_new_session)
{
  g_autofree char *key = contact->instance != NULL ? tc_text_printable (contact->instance)
                                                   : mcptt_uri_key (contact->uri);
  TcDevice *device = tc_user_find_device (user, key);

  if (contact->expires == 0)
    {
      g_ptr_array_remove (user->devices, device);
      return NULL;
    }

  if (device == NULL)
    device = tc_user_add_device (user, tc_registry_get_agent (user->registry), key);

  *out_new_session = g_strcmp0 (device->call_id, tc_sip_message_get_call_id (request)) != 0;
  tc_text_set (&device->call_id, tc_sip_message_get_call_id (request));
  tc_text_set (&device->contact, contact->uri);
  device->expires = tc_expiry_from_seconds (contact->expires < 0
                                                ? LONGEST_REGISTRATION_S
                                                : MIN (contact->expires, LONGEST_REGISTRATION_S));
  return device;
}

static void
list_bindings (TcUser *user, TcSipMessage *request)
{
  g_auto (TcSipContent) content = { NULL };

  for (guint i = 0; i < user->devices->len; i++)
    {
      const TcDevice *device = user->devices->pdata[i];

      if (device->contact != NULL)
        tc_sip_content_add_header (&content, "Contact", "<%s>;expires=%u", device->contact,
                                   tc_expiry_to_seconds (device->expires));
    }

  tc_sip_message_reply (request, 200, &content);
}

TcUser *
tc_registrar_handle (TcRegistry *registry, const TcSubscriber *subscriber, TcSipMessage *request,
                     const TcSipAddress *core)
{
  TcSipContact contact;
  gboolean has_contact = tc_sip_message_get_contact (request, 0, &contact);
  TcDevice *device = NULL;
  gboolean is_new_session = FALSE;
  TcUser *user;

  if (!mcptt_uri_equal (tc_sip_message_get_to (request), subscriber->public_identity))
    {
      tc_reply_fault (request, 403, _ ("A user may register only their own public identity."));
      return NULL;
    }

  if (core != NULL)
    {
      tc_sip_message_reply (request, 200, NULL);
      return has_contact && contact.expires != 0
                 ? tc_registrar_follow_core (registry, subscriber, request, core)
                 : NULL;
    }

  if (has_contact
      && !(g_str_equal (contact.uri, "*") ? contact.expires == 0
                                          : tc_sip_uri_is_valid (contact.uri)))
    {
      tc_reply_fault (request, 400, _ ("The Contact is not valid."));
      return NULL;
    }

  user = tc_registry_ensure (registry, subscriber);
  if (has_contact && g_str_equal (contact.uri, "*"))
    g_ptr_array_set_size (user->devices, 0);
  else if (has_contact)
    device = bind_contact (user, request, &contact, &is_new_session);

  /* The 200 goes before any MESSAGE that is waiting. */
  list_bindings (user, request);

  if (device != NULL)
    {
      TcRoute route = tc_registrar_get_route (request, NULL);

      tc_device_set_route (device, &route, is_new_session);
    }
  if (is_new_session)
    begin_session (user);

  tc_registry_commit (user, NULL);
  return is_new_session ? user : NULL;
}
