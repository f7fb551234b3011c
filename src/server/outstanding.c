/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/outstanding.h"

#include "base/text.h"
#include "mcptt/uri.h"

static void
alert_free (gpointer data)
{
  TcAlert *alert = data;

  g_free (alert->user);
  g_free (alert->id);
  g_free (alert->org);
  g_free (alert->alias);
  g_free (alert->priority);
  g_clear_pointer (&alert->location, g_bytes_unref);
  g_free (alert);
}

void
tc_outstanding_init (TcOutstanding *self, TcStore *store, const char *group)
{
  *self = (TcOutstanding){ store, g_strdup (group),
                           g_hash_table_new_full (g_str_hash, g_str_equal, g_free, alert_free) };
}

void
tc_outstanding_clear (TcOutstanding *self)
{
  g_hash_table_unref (self->alerts);
  g_free (self->emergency.user);
  g_free (self->peril.user);
  g_free (self->group);
}

static const TcAlert *
read_alert (TcOutstanding *self, JsonObject *record)
{
  const char *user = tc_json_get_text (record, "user");
  const char *location = tc_json_get_text (record, "location");
  const TcAlert *earlier = mcptt_uri_lookup (self->alerts, user);
  TcAlert *alert = g_new (TcAlert, 1);

  *alert = (TcAlert){
    .user = g_strdup (user),
    .id = g_strdup (tc_json_get_text (record, "alert_id")),
    .org = g_strdup (tc_json_get_text (record, "org")),
    .alias = g_strdup (tc_json_get_text (record, "alias")),
    .priority = g_strdup (tc_json_get_text (record, "priority")),
    .order = earlier != NULL ? earlier->order : ++self->last_order,
  };

  if (location != NULL)
    {
      gsize length = 0;
      guchar *bytes = g_base64_decode (location, &length);

      alert->location = g_bytes_new_take (bytes, length);
    }

  g_hash_table_insert (self->alerts, mcptt_uri_key (user), alert);
  return alert;
}

/* Everything is made from its record, live and after a restart alike. */
void
tc_outstanding_restore (TcOutstanding *self, TcStoreKind kind, JsonObject *record)
{
  TcCondition *condition = kind == TC_STORE_EMERGENCY ? &self->emergency : &self->peril;

  if (kind == TC_STORE_ALERT)
    read_alert (self, record);
  else
    {
      tc_text_set (&condition->user, tc_json_get_text (record, "user"));
      condition->started = tc_json_get_number (record, "time");
    }
}

static JsonObject *
begin_record (const TcOutstanding *self, const char *user)
{
  JsonObject *record = json_object_new ();

  tc_json_set_text (record, "group", self->group);
  tc_json_set_text (record, "user", user);
  tc_json_set_number (record, "time", g_get_real_time ());
  return record;
}

static void
store_alert (TcOutstanding *self, const char *user, JsonObject *record)
{
  g_autofree char *group_key = mcptt_uri_key (self->group);
  g_autofree char *user_key = mcptt_uri_key (user);
  g_autofree char *key = g_strconcat (group_key, " ", user_key, NULL);

  tc_store_put (self->store, TC_STORE_ALERT, key, record);
}

const TcAlert *
tc_outstanding_add_alert (TcOutstanding *self, const McpttProfile *sender, const McpttInfo *info,
                          GBytes *location)
{
  const TcAlert *earlier = mcptt_uri_lookup (self->alerts, sender->id);
  GBytes *kept = location != NULL || earlier == NULL ? location : earlier->location;
  g_autofree char *encoded =
      kept != NULL ? g_base64_encode (g_bytes_get_data (kept, NULL), g_bytes_get_size (kept))
                   : NULL;
  g_autofree char *id = g_uuid_string_random ();
  g_autoptr (JsonObject) record = begin_record (self, sender->id);

  tc_json_set_text (record, "alert_id", id);
  tc_json_set_text (record, "org", sender->org);
  tc_json_set_text (record, "alias", info->alias);
  tc_json_set_text (record, "priority", info->priority);
  tc_json_set_text (record, "location", encoded);
  store_alert (self, sender->id, record);
  return read_alert (self, record);
}

void
tc_outstanding_remove_alert (TcOutstanding *self, const char *user)
{
  g_autofree char *key = mcptt_uri_key (user);

  store_alert (self, user, NULL);
  g_hash_table_remove (self->alerts, key);
}

void
tc_outstanding_set_condition (TcOutstanding *self, TcStoreKind kind, const char *user)
{
  g_autoptr (JsonObject) record = user != NULL ? begin_record (self, user) : NULL;
  g_autofree char *key = mcptt_uri_key (self->group);

  tc_store_put (self->store, kind, key, record);
  tc_outstanding_restore (self, kind, record);
}

/* 6.3.3.1.12 */
TcNotification
tc_outstanding_describe_alert (const TcOutstanding *self, const TcAlert *alert)
{
  return (TcNotification){
    .info = { .calling_user = alert->user,
              .calling_group = self->group,
              .alert = MCPTT_FLAG_TRUE,
              .org = alert->org,
              .alias = alert->alias,
              .priority = alert->priority },
    .location = alert->location,
    .alert_id = alert->id,
  };
}

static int
compare_alerts (gconstpointer a, gconstpointer b)
{
  return ((const TcAlert *) a)->order < ((const TcAlert *) b)->order ? -1 : 1;
}

void
tc_outstanding_replay (const TcOutstanding *self, TcDevice *device)
{
  g_autoptr (GList) alerts = g_list_sort (g_hash_table_get_values (self->alerts), compare_alerts);

  for (GList *l = alerts; l != NULL; l = l->next)
    {
      TcNotification notification = tc_outstanding_describe_alert (self, l->data);

      if (!mcptt_uri_equal (notification.info.calling_user, device->user->id))
        tc_notification_send_to_device (&notification, device);
    }

  if (self->emergency.user != NULL)
    tc_notification_send_to_device (
        &(TcNotification){ .info = { .calling_user = self->emergency.user,
                                     .calling_group = self->group,
                                     .emergency = MCPTT_FLAG_TRUE } },
        device);
  if (self->peril.user != NULL)
    tc_notification_send_to_device (
        &(TcNotification){ .info = { .calling_user = self->peril.user,
                                     .calling_group = self->group,
                                     .imminent_peril = MCPTT_FLAG_TRUE } },
        device);
}
