/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/controlling.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "mcptt/rights.h"
#include "mcptt/uri.h"
#include "server/notification.h"

typedef struct
{
  char *user;
  char *id;
  char *org;
  char *alias;
  char *priority;
  GBytes *location;
  guint64 order;
} Alert;

typedef struct
{
  TcControlling *controlling;
  char *id;
  GHashTable *alerts;   /* by the user's URI key */
  char *emergency_user; /* who started the emergency; NULL if there is none */
  guint tng2;
} Group;

struct _TcControlling
{
  const TcServerConfig *config;
  TcRegistry *registry;
  TcStore *store;
  GHashTable *groups;
  guint64 last_order;
};

static void
alert_free (gpointer data)
{
  Alert *alert = data;

  g_free (alert->user);
  g_free (alert->id);
  g_free (alert->org);
  g_free (alert->alias);
  g_free (alert->priority);
  g_clear_pointer (&alert->location, g_bytes_unref);
  g_free (alert);
}

static void
group_free (gpointer data)
{
  Group *group = data;

  g_clear_handle_id (&group->tng2, g_source_remove);
  g_hash_table_unref (group->alerts);
  g_free (group->emergency_user);
  g_free (group->id);
  g_free (group);
}

static Group *
ensure_group (TcControlling *self, const char *id)
{
  Group *group = mcptt_uri_lookup (self->groups, id);

  if (group == NULL)
    {
      group = g_new (Group, 1);
      *group = (Group){ self, g_strdup (id),
                        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, alert_free) };
      g_hash_table_insert (self->groups, mcptt_uri_key (id), group);
    }

  return group;
}

/* @except may be NULL. */
static void
notify_members (Group *group, const TcNotification *notification, const TcUser *except)
{
  TcRegistry *registry = group->controlling->registry;
  const McpttGroup *document =
      mcptt_uri_lookup (tc_registry_get_site (registry)->groups, group->id);
  GHashTableIter iter;
  gpointer member;

  if (document == NULL)
    return;

  g_hash_table_iter_init (&iter, document->members);
  while (g_hash_table_iter_next (&iter, &member, NULL))
    {
      TcUser *user = tc_registry_find (registry, member);

      if (user != NULL && user != except
          && tc_user_holds (user, MCPTT_PRESENCE_AFFILIATION, group->id))
        tc_notification_send (notification, user);
    }
}

/* 6.3.3.1.12 */
static TcNotification
describe_alert (const Group *group, const Alert *alert)
{
  return (TcNotification){
    .info = { .calling_user = alert->user,
              .calling_group = group->id,
              .alert = MCPTT_FLAG_TRUE,
              .org = alert->org,
              .alias = alert->alias,
              .priority = alert->priority },
    .location = alert->location,
    .alert_id = alert->id,
  };
}

/* An alert is made from its record, live and after a restart alike. NULL removes it. */
static const Alert *
set_alert (Group *group, const char *user, JsonObject *record)
{
  const char *location = tc_json_get_text (record, "location");
  g_autofree char *key = mcptt_uri_key (user);
  const Alert *earlier = g_hash_table_lookup (group->alerts, key);
  Alert *alert;

  if (record == NULL)
    {
      g_hash_table_remove (group->alerts, key);
      return NULL;
    }

  alert = g_new (Alert, 1);
  *alert = (Alert){
    .user = g_strdup (user),
    .id = g_strdup (tc_json_get_text (record, "alert_id")),
    .org = g_strdup (tc_json_get_text (record, "org")),
    .alias = g_strdup (tc_json_get_text (record, "alias")),
    .priority = g_strdup (tc_json_get_text (record, "priority")),
    .order = earlier != NULL ? earlier->order : ++group->controlling->last_order,
  };

  if (location != NULL)
    {
      gsize length = 0;
      guchar *bytes = g_base64_decode (location, &length);

      alert->location = g_bytes_new_take (bytes, length);
    }

  g_hash_table_insert (group->alerts, g_steal_pointer (&key), alert);
  return alert;
}

static JsonObject *
begin_record (const Group *group, const char *user)
{
  JsonObject *record = json_object_new ();

  tc_json_set_text (record, "group", group->id);
  tc_json_set_text (record, "user", user);
  tc_json_set_number (record, "time", g_get_real_time ());
  return record;
}

static JsonObject *
write_alert_record (const Group *group, const TcControlRequest *request)
{
  JsonObject *record = begin_record (group, request->sender->id);
  g_autofree char *id = g_uuid_string_random ();
  g_autofree char *location = request->location != NULL
                                  ? g_base64_encode (g_bytes_get_data (request->location, NULL),
                                                     g_bytes_get_size (request->location))
                                  : NULL;

  tc_json_set_text (record, "alert_id", id);
  tc_json_set_text (record, "org", request->sender->subscriber->profile->org);
  tc_json_set_text (record, "alias", request->info.alias);
  tc_json_set_text (record, "priority", request->info.priority);
  tc_json_set_text (record, "location", location);
  return record;
}

static const Alert *
store_alert (Group *group, const char *user, JsonObject *record)
{
  g_autofree char *group_key = mcptt_uri_key (group->id);
  g_autofree char *user_key = mcptt_uri_key (user);
  g_autofree char *key = g_strconcat (group_key, " ", user_key, NULL);

  tc_store_put (group->controlling->store, TC_STORE_ALERT, key, record);
  return set_alert (group, user, record);
}

static gboolean on_tng2_expired (gpointer data);

/* Likewise for the emergency. TNG2 runs from its start, restart or not. */
static void
set_emergency (Group *group, JsonObject *record)
{
  gint64 limit_ms = (gint64) group->controlling->config->tng2 * 1000;
  gint64 elapsed_ms = g_get_real_time () / 1000 - tc_json_get_number (record, "time") / 1000;

  tc_text_set (&group->emergency_user, tc_json_get_text (record, "user"));
  g_clear_handle_id (&group->tng2, g_source_remove);
  if (record != NULL && limit_ms > 0)
    group->tng2 =
        g_timeout_add ((guint) CLAMP (limit_ms - elapsed_ms, 0, limit_ms), on_tng2_expired, group);
}

static void
store_emergency (Group *group, JsonObject *record)
{
  g_autofree char *key = mcptt_uri_key (group->id);

  tc_store_put (group->controlling->store, TC_STORE_EMERGENCY, key, record);
  set_emergency (group, record);
}

/* 6.3.3.1.16. The alerts stay. */
static gboolean
on_tng2_expired (gpointer data)
{
  Group *group = data;

  group->tng2 = 0;
  store_emergency (group, NULL);
  tc_store_commit (group->controlling->store);

  tc_program_say (_("The emergency on %s reached its time limit."), group->id);
  notify_members (
      group,
      &(TcNotification){ .info = { .calling_group = group->id, .emergency = MCPTT_FLAG_FALSE } },
      NULL);
  return G_SOURCE_REMOVE;
}

static void
start (Group *group, const TcControlRequest *request, McpttIndicators change)
{
  const char *sender = request->sender->id;
  TcNotification notification = { .info = { .calling_user = sender, .calling_group = group->id } };

  if (change.alert == MCPTT_FLAG_TRUE)
    {
      g_autoptr (JsonObject) record = write_alert_record (group, request);

      notification = describe_alert (group, store_alert (group, sender, record));
      tc_program_say (_("%s raised an alert on %s."), sender, group->id);
    }

  if (change.emergency == MCPTT_FLAG_TRUE && group->emergency_user == NULL)
    {
      g_autoptr (JsonObject) record = begin_record (group, sender);

      store_emergency (group, record);
      tc_program_say (_("%s started an emergency on %s."), sender, group->id);
    }

  tc_store_commit (group->controlling->store);

  /* 12.1.3.1 step 4b ii: the other members. With no call to tell it, the sender hears of the
   * emergency in the same way. */
  notification.info.emergency = change.emergency;
  notify_members (group, &notification, request->sender);
  if (change.emergency == MCPTT_FLAG_TRUE)
    tc_notification_send (&(TcNotification){ .info = { .calling_user = sender,
                                                       .calling_group = group->id,
                                                       .emergency = MCPTT_FLAG_TRUE } },
                          request->sender);
}

/* 12.1.3.2 and 12.1.3.3 */
static void
end (Group *group, const TcControlRequest *request, McpttIndicators change)
{
  const char *sender = request->sender->id;
  const char *originated_by = change.alert == MCPTT_FLAG_FALSE ? request->info.originated_by : NULL;

  if (change.alert == MCPTT_FLAG_FALSE)
    {
      const char *user = originated_by != NULL ? originated_by : sender;

      store_alert (group, user, NULL);
      tc_program_say (_("%s cancelled the alert of %s on %s."), sender, user, group->id);
    }

  if (change.emergency == MCPTT_FLAG_FALSE)
    {
      store_emergency (group, NULL);
      tc_program_say (_("%s ended the emergency on %s."), sender, group->id);
    }

  tc_store_commit (group->controlling->store);
  notify_members (group,
                  &(TcNotification){ .info = { .calling_user = sender,
                                               .calling_group = group->id,
                                               .alert = change.alert,
                                               .emergency = change.emergency,
                                               .originated_by = originated_by } },
                  NULL);
}

/* 6.3.3.1.13 */
static McpttRights
get_rights (const McpttProfile *profile, const McpttGroup *group)
{
  McpttRights rights = profile->rights & (MCPTT_RIGHT_CANCEL_ALERT | MCPTT_RIGHT_END_EMERGENCY);

  if (mcptt_rights_grant_origination (profile, MCPTT_RIGHT_RAISE_ALERT, group))
    rights |= MCPTT_RIGHT_RAISE_ALERT;
  if (mcptt_rights_grant_origination (profile, MCPTT_RIGHT_START_EMERGENCY, group))
    rights |= MCPTT_RIGHT_START_EMERGENCY;

  return rights;
}

McpttVerdict
tc_controlling_handle (TcControlling *self, const TcControlRequest *request)
{
  Group *group = ensure_group (self, request->group->id);
  McpttVerdict verdict = mcptt_control_decide (&(McpttFacts){
      .alert = request->info.alert,
      .emergency = request->info.emergency,
      .has_originated_by = request->info.originated_by != NULL,
      .has_icsi = request->has_icsi,
      .rights = get_rights (request->sender->subscriber->profile, request->group),
      .is_member = mcptt_group_has_member (request->group, request->sender->id),
      .has_alert = mcptt_uri_lookup (group->alerts, request->sender->id) != NULL,
      .preconfigured_only = request->group->preconfigured_only,
      .in_emergency = group->emergency_user != NULL,
  });

  if (verdict.change.alert == MCPTT_FLAG_TRUE || verdict.change.emergency == MCPTT_FLAG_TRUE)
    start (group, request, verdict.change);
  else if (verdict.change.alert == MCPTT_FLAG_FALSE || verdict.change.emergency == MCPTT_FLAG_FALSE)
    end (group, request, verdict.change);
  else
    tc_program_say (_("Refused a request of %s on %s with %u."), request->sender->id, group->id,
                       verdict.status);

  return verdict;
}

/* 6.3.3.1.20 */
void
tc_controlling_send_receipt (const TcControlRequest *request, const McpttVerdict *verdict)
{
  TcNotification receipt = {
    .info = {
      .alert = verdict->receipt.alert,
      .emergency = verdict->receipt.emergency,
      .alert_rcvd = verdict->receipt_kind == MCPTT_RECEIPT_ALERT ? MCPTT_FLAG_TRUE : MCPTT_FLAG_ABSENT,
      .emergency_rcvd = verdict->receipt_kind == MCPTT_RECEIPT_EMERGENCY ? MCPTT_FLAG_TRUE : MCPTT_FLAG_ABSENT,
      .client_id = request->info.client_id,
    },
    .mode = TC_DELIVER_ONCE,
  };

  if (verdict->receipt_kind != MCPTT_RECEIPT_NONE)
    tc_notification_send (&receipt, request->sender);
}

static int
compare_alerts (gconstpointer a, gconstpointer b)
{
  return ((const Alert *) a)->order < ((const Alert *) b)->order ? -1 : 1;
}

void
tc_controlling_brief (TcControlling *self, TcDevice *device, const char *group_id)
{
  const Group *group = mcptt_uri_lookup (self->groups, group_id);
  g_autoptr (GList) alerts = NULL;

  if (group == NULL)
    return;

  alerts = g_list_sort (g_hash_table_get_values (group->alerts), compare_alerts);
  for (GList *l = alerts; l != NULL; l = l->next)
    {
      TcNotification notification = describe_alert (group, l->data);

      if (!mcptt_uri_equal (notification.info.calling_user, device->user->id))
        tc_notification_send_to_device (&notification, device);
    }

  if (group->emergency_user != NULL)
    tc_notification_send_to_device (
        &(TcNotification){ .info = { .calling_user = group->emergency_user,
                                     .calling_group = group->id,
                                     .emergency = MCPTT_FLAG_TRUE } },
        device);
}

gboolean
tc_controlling_restore (TcControlling *self, GError **error)
{
  static const TcStoreKind kinds[] = { TC_STORE_ALERT, TC_STORE_EMERGENCY };

  for (gsize k = 0; k < G_N_ELEMENTS (kinds); k++)
    {
      g_autoptr (GPtrArray) records = tc_store_list (self->store, kinds[k], error);

      if (records == NULL)
        return FALSE;

      for (guint i = 0; i < records->len; i++)
        {
          const char *group = tc_json_get_text (records->pdata[i], "group");
          const char *user = tc_json_get_text (records->pdata[i], "user");

          if (group == NULL || user == NULL)
            continue;

          if (kinds[k] == TC_STORE_ALERT)
            set_alert (ensure_group (self, group), user, records->pdata[i]);
          else
            set_emergency (ensure_group (self, group), records->pdata[i]);
        }
    }

  return TRUE;
}

TcControlling *
tc_controlling_new (const TcServerConfig *config, TcRegistry *registry, TcStore *store)
{
  TcControlling *self = g_new (TcControlling, 1);

  *self = (TcControlling){ config, registry, store,
                           g_hash_table_new_full (g_str_hash, g_str_equal, g_free, group_free) };
  return self;
}

void
tc_controlling_free (TcControlling *self)
{
  g_hash_table_unref (self->groups);
  g_free (self);
}
