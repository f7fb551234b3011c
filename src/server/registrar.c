/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/registrar.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "mcptt/uri.h"
#include "server/reply.h"

#define LONGEST_REGISTRATION_S 3600
#define MAX_DEVICES 8

static gboolean
is_wildcard (const TcSipContact *contact)
{
  return g_str_equal (contact->uri, "*");
}

static char *
make_key (const TcSipContact *contact, const TcSipAddress *core)
{
  if (contact->instance != NULL)
    return tc_text_printable (contact->instance);

  return core != NULL ? g_strdup (TC_SHARED_DEVICE) : mcptt_uri_key (contact->uri);
}

/* A device that no longer answers makes way for a new one. One that does is never pushed out. */
static gboolean
make_room (TcUser *user)
{
  if (user->devices->len < MAX_DEVICES)
    return TRUE;

  for (guint i = 0; i < user->devices->len; i++)
    if (((TcDevice *) user->devices->pdata[i])->is_silent)
      {
        tc_program_say (_ ("A device of %s that does not answer has made way for a new one."),
                        user->id);
        tc_user_remove_device (user, user->devices->pdata[i]);
        return TRUE;
      }

  for (guint i = 0; i < user->devices->len; i++)
    tc_registry_probe (user->devices->pdata[i]);
  return FALSE;
}

/* The shared device that only stands in for one whose instance we have yet to learn, or NULL. */
static TcDevice *
find_stand_in (TcUser *user)
{
  TcDevice *shared = tc_user_find_device (user, TC_SHARED_DEVICE);

  return shared != NULL && user->devices->len == 1
                 && (shared->contact == NULL || shared->has_core_contact)
             ? shared
             : NULL;
}

/* The core has accepted the device already, so one too many is reached by the user's identity. */
static TcDevice *
ensure_core_device (TcUser *user, const char *key)
{
  TcDevice *device = tc_user_find_device (user, key);

  if (device == NULL && (device = find_stand_in (user)) != NULL)
    {
      tc_text_set (&device->key, key);
      g_clear_pointer (&device->call_id, g_free);
      device->is_new_session = TRUE;
    }

  if (device == NULL && !make_room (user))
    {
      key = TC_SHARED_DEVICE;
      device = tc_user_find_device (user, key);
    }

  if (device == NULL)
    {
      device = tc_user_add_device (user, key);
      device->is_behind_core = TRUE;
      device->is_new_session = TRUE;
      device->expires = 0;
    }

  return device;
}

/* Commits the user, and returns @device if it has begun a new session. */
static TcDevice *
finish (TcUser *user, TcDevice *device)
{
  const GPtrArray *groups = user->subscriber->profile->implicit_groups;
  gboolean is_new_session = device != NULL && device->is_new_session;

  if (is_new_session)
    {
      device->must_sign_on = FALSE;
      g_ptr_array_set_size (user->group_areas, 0);
    }

  for (guint i = 0; is_new_session && i < groups->len; i++)
    if (!tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, groups->pdata[i])
        && tc_user_may_hold (user, MCPTT_PRESENCE_AFFILIATION, groups->pdata[i]))
      mcptt_uris_add (tc_user_ensure_publication (user, MCPTT_PRESENCE_AFFILIATION, user->id)->uris,
                      groups->pdata[i]);

  tc_registry_commit (user, NULL);
  return is_new_session ? device : NULL;
}

static gboolean
has_core_device (const TcUser *user)
{
  for (guint i = 0; i < user->devices->len; i++)
    if (((TcDevice *) user->devices->pdata[i])->is_behind_core)
      return TRUE;

  return FALSE;
}

TcDevice *
tc_registrar_follow_core (TcRegistry *registry, const TcSubscriber *subscriber,
                          TcSipMessage *request, const TcSipAddress *core, const char *client_id)
{
  TcUser *user = tc_registry_ensure (registry, subscriber);
  TcRoute route = tc_route_from_request (request, core);
  TcDevice *device = NULL;
  TcSipContact contact = { NULL };
  g_autofree char *key = NULL;

  tc_sip_message_get_contact (request, 0, &contact);
  key = make_key (&contact, core);
  if (contact.instance == NULL)
    device = tc_user_find_sender (user, request, &route, client_id);
  if (device == NULL && (contact.instance != NULL || !has_core_device (user)))
    device = ensure_core_device (user, key);
  if (device == NULL || !device->is_behind_core)
    return NULL;

  device->is_silent = FALSE;
  if (device->contact == NULL)
    device->expires = tc_expiry_from_seconds (TC_PROBE_PERIOD_S);

  /* Where the core does not tell us of a registration, this is the next thing a client sends. */
  if (device->call_id == NULL && tc_sip_message_get_method (request) == TC_SIP_SUBSCRIBE
      && !tc_sip_message_claims_dialog (request))
    device->is_new_session = TRUE;

  if (!device->is_new_session && tc_sip_address_equal (&route.address, &device->route.address))
    return NULL;

  device->route = route;
  return finish (user, device);
}

/* Behind a core it is the core that grants the time. */
static gint64
get_expiry (const TcSipContact *contact, const TcSipAddress *core)
{
  gint64 seconds = contact->expires >= 0 ? contact->expires : LONGEST_REGISTRATION_S;

  return tc_expiry_from_seconds (core != NULL ? seconds : MIN (seconds, LONGEST_REGISTRATION_S));
}

static void
update_binding (TcDevice *device, TcSipMessage *request, const TcSipContact *contact,
                const TcSipAddress *core)
{
  const char *call_id = tc_sip_message_get_call_id (request);
  gint64 expires = get_expiry (contact, core);

  if (g_str_equal (device->key, TC_SHARED_DEVICE) && device->contact != NULL
      && !mcptt_uri_equal (device->contact, contact->uri))
    device->has_many_contacts = TRUE;

  device->expires = device->has_many_contacts ? MAX (device->expires, expires) : expires;
  device->is_new_session |= g_strcmp0 (device->call_id, call_id) != 0;
  device->is_behind_core = core != NULL;
  device->has_core_contact = FALSE;
  device->is_silent = FALSE;
  device->route = tc_route_from_request (request, core);
  tc_text_set (&device->call_id, call_id);
  tc_text_set (&device->contact, contact->uri);
}

static void
remove_bindings (TcUser *user, const TcSipContact *contact, const TcSipAddress *core)
{
  g_autofree char *key = make_key (contact, core);

  for (guint i = user->devices->len; i-- > 0;)
    {
      TcDevice *device = user->devices->pdata[i];

      if (is_wildcard (contact) ? device->is_behind_core == (core != NULL)
                                : g_str_equal (device->key, key) && !device->has_many_contacts)
        tc_user_remove_device (user, device);
    }
}

/* NULL if there is no room for it. */
static TcDevice *
add_binding (TcUser *user, TcSipMessage *request, const TcSipContact *contact,
             const TcSipAddress *core)
{
  g_autofree char *key = make_key (contact, core);
  TcDevice *device =
      core != NULL ? ensure_core_device (user, key) : tc_user_find_device (user, key);

  if (device == NULL && make_room (user))
    device = tc_user_add_device (user, key);
  if (device != NULL)
    update_binding (device, request, contact, core);

  return device;
}

/* A third-party REGISTER (TS 24.229 5.4.1.7) speaks for all of the user's devices, and names none.
 */
static TcDevice *
follow_third_party (TcUser *user, TcSipMessage *request, const TcSipContact *contact,
                    const TcSipAddress *core)
{
  TcDevice *shared = NULL;

  if (contact->expires == 0)
    {
      remove_bindings (user, &(TcSipContact){ .uri = "*" }, core);
      return NULL;
    }

  if (!has_core_device (user) || find_stand_in (user) != NULL)
    shared = add_binding (user, request, contact, core);

  for (guint i = 0; i < user->devices->len; i++)
    {
      TcDevice *device = user->devices->pdata[i];

      if (device->is_behind_core)
        {
          device->has_core_contact = TRUE;
          device->expires = get_expiry (contact, core);
          tc_text_set (&device->contact, contact->uri);
        }
    }

  return shared;
}

static void
list_bindings (TcUser *user, TcSipMessage *request)
{
  g_auto (TcSipContent) content = { NULL };

  for (guint i = 0; i < user->devices->len; i++)
    {
      const TcDevice *device = user->devices->pdata[i];

      if (device->contact != NULL && !device->is_behind_core)
        tc_sip_content_add_header (&content, "Contact", "<%s>;expires=%u", device->contact,
                                   tc_expiry_to_seconds (device->expires));
    }

  tc_sip_message_reply (request, 200, &content);
}

TcDevice *
tc_registrar_handle (TcRegistry *registry, const TcSubscriber *subscriber, TcSipMessage *request,
                     const TcSipAddress *core)
{
  TcSipContact contact;
  gboolean has_contact = tc_sip_message_get_contact (request, 0, &contact);
  TcDevice *device = NULL;
  TcUser *user;

  if (!mcptt_uri_equal (tc_sip_message_get_to (request), subscriber->public_identity))
    {
      tc_reply_fault (request, 403, _ ("A user may register only their own public identity."));
      return NULL;
    }

  if (has_contact
      && !(is_wildcard (&contact) ? contact.expires == 0 : tc_sip_uri_is_valid (contact.uri)))
    {
      tc_reply_fault (request, 400, _ ("The Contact is not valid."));
      return NULL;
    }

  user = tc_registry_ensure (registry, subscriber);
  if (has_contact && core != NULL && contact.instance == NULL
      && !mcptt_uri_equal (tc_sip_message_get_from (request), tc_sip_message_get_to (request)))
    device = follow_third_party (user, request, &contact, core);
  else if (has_contact && contact.expires == 0)
    remove_bindings (user, &contact, core);
  else if (has_contact && (device = add_binding (user, request, &contact, core)) == NULL)
    {
      tc_reply_fault (request, 403, _ ("This user has 8 devices already, which is the limit."));
      return NULL;
    }

  list_bindings (user, request);
  return finish (user, device);
}
