/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/group-logs.h"

#include "mcptt/uri.h"

#define NO_RECIPIENT "sip:"

struct _TcGroupLogs
{
  TcStore *store;
  GHashTable *by_recipient; /* URI key → the group's URI key → TcGroupLog */
  guint64 last_seq;
};

/* One kind of the records of format 1, which said only what was outstanding. */
typedef struct
{
  TcGroupLogs *logs;
  TcStoreKind kind;
  const char *indicator;
} Upgrade;

static GHashTable *
find_table (TcGroupLogs *self, const char *recipient)
{
  return mcptt_uri_lookup (self->by_recipient, recipient != NULL ? recipient : NO_RECIPIENT);
}

TcGroupLog *
tc_group_logs_find (TcGroupLogs *self, const char *group, const char *recipient)
{
  GHashTable *table = find_table (self, recipient);

  return table != NULL ? mcptt_uri_lookup (table, group) : NULL;
}

TcGroupLog *
tc_group_logs_ensure (TcGroupLogs *self, const char *group, const char *recipient)
{
  GHashTable *table = find_table (self, recipient);
  TcGroupLog *log;

  g_return_val_if_fail (group != NULL, NULL);

  if (table == NULL)
    {
      table = g_hash_table_new_full (g_str_hash, g_str_equal, g_free,
                                     (GDestroyNotify) tc_group_log_free);
      g_hash_table_insert (self->by_recipient,
                           mcptt_uri_key (recipient != NULL ? recipient : NO_RECIPIENT), table);
    }

  log = mcptt_uri_lookup (table, group);
  if (log == NULL)
    {
      log = tc_group_log_new (self->store, group, recipient);
      g_hash_table_insert (table, mcptt_uri_key (group), log);
    }

  return log;
}

GList *
tc_group_logs_list (TcGroupLogs *self, const char *recipient)
{
  GHashTable *table = find_table (self, recipient);

  return table != NULL ? g_hash_table_get_values (table) : NULL;
}

GList *
tc_group_logs_list_all (TcGroupLogs *self)
{
  GList *logs = NULL;
  GHashTableIter iter;
  gpointer table;

  g_hash_table_iter_init (&iter, self->by_recipient);
  while (g_hash_table_iter_next (&iter, NULL, &table))
    logs = g_list_concat (g_hash_table_get_values (table), logs);

  return logs;
}

void
tc_group_logs_append (TcGroupLogs *self, TcGroupLog *log, TcChange *change)
{
  change->seq = ++self->last_seq;
  tc_group_log_append (log, change);
}

void
tc_group_logs_reserve (TcGroupLogs *self, guint64 seq)
{
  self->last_seq = MAX (self->last_seq, seq);
}

static void
restore_change (JsonObject *record, gpointer data)
{
  TcGroupLogs *self = data;
  const char *group = tc_json_get_text (record, "group");
  g_autoptr (TcChange) change = tc_change_read (record);

  if (group == NULL || change == NULL || change->seq <= self->last_seq)
    return;

  self->last_seq = change->seq;
  tc_group_log_restore (tc_group_logs_ensure (self, group, tc_json_get_text (record, "recipient")),
                        change);
}

/* The old record goes and the change comes in one transaction. */
static void
upgrade_record (JsonObject *record, gpointer data)
{
  const Upgrade *upgrade = data;
  const char *group = tc_json_get_text (record, "group");
  const char *user = tc_json_get_text (record, "user");
  g_autoptr (TcChange) change = NULL;
  g_autofree char *group_key = NULL;
  g_autofree char *user_key = NULL;
  g_autofree char *alert_key = NULL;

  if (group == NULL || user == NULL)
    return;

  group_key = mcptt_uri_key (group);
  user_key = mcptt_uri_key (user);
  alert_key = g_strconcat (group_key, " ", user_key, NULL);
  tc_store_put (upgrade->logs->store, upgrade->kind,
                upgrade->kind == TC_STORE_ALERT ? alert_key : group_key, NULL);

  tc_json_set_text (record, upgrade->indicator, "start");
  tc_json_set_text (record, "origin", TC_CHANGE_ANY_DEVICE);
  change = tc_change_read (record);
  tc_group_logs_append (upgrade->logs, tc_group_logs_ensure (upgrade->logs, group, NULL), change);
}

gboolean
tc_group_logs_restore (TcGroupLogs *self, GError **error)
{
  Upgrade upgrades[] = {
    { .logs = self, .kind = TC_STORE_ALERT, .indicator = "alert" },
    { .logs = self, .kind = TC_STORE_EMERGENCY, .indicator = "emergency" },
    { .logs = self, .kind = TC_STORE_PERIL, .indicator = "peril" },
  };

  if (!tc_store_read (self->store, TC_STORE_CHANGE, restore_change, self, error))
    return FALSE;

  for (gsize i = 0; i < G_N_ELEMENTS (upgrades); i++)
    if (!tc_store_read (self->store, upgrades[i].kind, upgrade_record, &upgrades[i], error))
      return FALSE;

  return TRUE;
}

TcGroupLogs *
tc_group_logs_new (TcStore *store)
{
  TcGroupLogs *self = g_new (TcGroupLogs, 1);

  *self = (TcGroupLogs){
    .store = store,
    .by_recipient = g_hash_table_new_full (g_str_hash, g_str_equal, g_free,
                                           (GDestroyNotify) g_hash_table_unref),
  };
  return self;
}

void
tc_group_logs_free (TcGroupLogs *self)
{
  g_hash_table_unref (self->by_recipient);
  g_free (self);
}
