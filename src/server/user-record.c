/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/user-record.h"

#include "base/text.h"
#include "mcptt/uri.h"
#include "server/record.h"

#define PASSWORD_CHECK_DIGITS 6

/* On disk, an expiry is in Unix microseconds, and left out for never. */

static gint64
get_clock_offset (void)
{
  return g_get_real_time () - g_get_monotonic_time ();
}

static void
write_expiry (JsonObject *object, gint64 expires)
{
  if (expires != TC_NEVER)
    tc_json_set_number (object, "expires", expires + get_clock_offset ());
}

static gint64
read_expiry (JsonObject *object)
{
  gint64 expires = tc_json_get_number (object, "expires");

  return expires > 0 ? expires - get_clock_offset () : TC_NEVER;
}

/* Enough of a hash to show that a password has changed while the server was stopped, or 0. */
static gint64
get_password_check (const TcSubscriber *subscriber)
{
  g_autofree char *hash = NULL;

  if (subscriber->password == NULL)
    return 0;

  hash = g_compute_hmac_for_string (G_CHECKSUM_SHA256, (const guchar *) subscriber->password,
                                    strlen (subscriber->password), "tocsin", -1);
  hash[PASSWORD_CHECK_DIGITS] = '\0';
  return 1 + g_ascii_strtoll (hash, NULL, 16);
}

JsonObject *
tc_user_record_write (const TcUser *user)
{
  JsonObject *record = json_object_new ();
  JsonArray *devices = tc_record_add_array (record, "devices");
  JsonArray *publications = tc_record_add_array (record, "holdings");

  tc_json_set_text (record, "id", user->id);
  tc_json_set_text (record, "public_identity", user->subscriber->public_identity);
  tc_json_set_number (record, "password_check", get_password_check (user->subscriber));
  tc_json_set_number (record, "in_alert_area", user->in_alert_area);
  tc_record_set_texts (record, "group_areas", user->group_areas);

  for (guint i = 0; i < user->devices->len; i++)
    {
      const TcDevice *device = user->devices->pdata[i];
      g_autofree char *route = tc_sip_address_to_uri (&device->route.address, NULL);
      JsonObject *object = tc_record_add_object (devices);

      tc_json_set_text (object, "key", device->key);
      tc_json_set_text (object, "contact", device->contact);
      tc_json_set_text (object, "route", route);
      tc_json_set_number (object, "core", device->is_behind_core);
      tc_json_set_number (object, "core_contact", device->has_core_contact);
      tc_json_set_number (object, "many_contacts", device->has_many_contacts);
      write_expiry (object, device->expires);
    }

  for (guint i = 0; i < user->publications->len; i++)
    {
      const TcPublication *publication = user->publications->pdata[i];
      JsonObject *object = tc_record_add_object (publications);

      tc_json_set_text (object, "client_id", publication->client_id);
      tc_json_set_text (object, "etag", publication->etag);
      tc_record_set_texts (object, publication->kind == MCPTT_PRESENCE_ALIAS ? "aliases" : "groups",
                           publication->uris);
      write_expiry (object, publication->expires);
    }

  return record;
}

static void
read_device (TcUser *user, JsonObject *object)
{
  const char *key = tc_json_get_text (object, "key");
  const char *address = tc_json_get_text (object, "route");
  TcRoute route = { 0 };
  TcDevice *device;

  if (key == NULL || address == NULL || !tc_sip_address_parse_uri (&route.address, address))
    return;

  device = tc_user_add_device (user, key);
  device->contact = g_strdup (tc_json_get_text (object, "contact"));
  device->expires = read_expiry (object);
  device->route = route;
  device->is_behind_core =
      tc_json_get_number (object, "core") != 0 || g_str_equal (key, TC_SHARED_DEVICE);
  device->has_core_contact = tc_json_get_number (object, "core_contact") != 0;
  device->has_many_contacts = tc_json_get_number (object, "many_contacts") != 0;

  /* In format 1, a binding behind a core had no end. */
  if (device->expires == TC_NEVER && device->contact == NULL)
    device->expires = g_get_monotonic_time ();

  /* Its subscriptions have gone. */
  device->must_sign_on = TRUE;
}

static void
read_publication (TcUser *user, JsonObject *object)
{
  const char *client_id = tc_json_get_text (object, "client_id");
  gboolean is_alias = tc_json_get_member (object, "aliases") != NULL;
  TcPublication *publication;

  if (client_id == NULL)
    return;

  publication = tc_user_ensure_publication (
      user, is_alias ? MCPTT_PRESENCE_ALIAS : MCPTT_PRESENCE_AFFILIATION, client_id);
  tc_text_set (&publication->etag, tc_json_get_text (object, "etag"));
  publication->expires = read_expiry (object);
  tc_record_get_texts (object, is_alias ? "aliases" : "groups", publication->uris);
}

const TcSubscriber *
tc_user_record_find_subscriber (JsonObject *record, const TcSite *site)
{
  const TcSubscriber *subscriber =
      mcptt_uri_lookup (site->subscribers, tc_json_get_text (record, "id"));

  return subscriber != NULL && subscriber->partner == NULL
                 && mcptt_uri_equal (subscriber->public_identity,
                                     tc_json_get_text (record, "public_identity"))
             ? subscriber
             : NULL;
}

void
tc_user_record_read (JsonObject *record, TcUser *user)
{
  JsonNode *devices = tc_json_get_member (record, "devices");
  JsonNode *publications = tc_json_get_member (record, "holdings");
  gint64 password_check = tc_json_get_number (record, "password_check");

  user->in_alert_area = tc_json_get_number (record, "in_alert_area") != 0;
  tc_record_get_texts (record, "group_areas", user->group_areas);

  for (guint i = 0; i < tc_json_count (devices); i++)
    read_device (user, tc_json_as_object (tc_json_at (devices, i)));
  for (guint i = 0; i < tc_json_count (publications); i++)
    read_publication (user, tc_json_as_object (tc_json_at (publications, i)));

  if (password_check != 0 && password_check != get_password_check (user->subscriber))
    tc_user_withdraw_password (user);
}
