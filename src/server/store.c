/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/store.h"

#include <glib/gi18n.h>

#include "base/data-dir.h"
#include "base/database.h"
#include "base/error.h"
#include "base/program.h"

#define FLUSH_DELAY_MS 1000

static const TcDatabaseFormat format = {
  .application_id = 0x546f6353, /* "TocS" */
  .version = 1,
  .schema = "CREATE TABLE state (kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, "
            "UNIQUE (kind, key))",
};

static const char *const kind_names[] = { "alert", "emergency", "peril", "user" };

struct _TcStore
{
  TcDataDir *data_dir;
  sqlite3 *db;
  GHashTable *changes[G_N_ELEMENTS (kind_names)]; /* key → JSON text, or NULL to remove it */
  guint timer;
  gboolean failing;
};

TcStore *
tc_store_open (const char *data_dir, GError **error)
{
  g_autofree char *path = g_build_filename (data_dir, "server.sqlite", NULL);
  TcDataDir *claim = tc_data_dir_claim (data_dir, error);
  sqlite3 *db = claim != NULL ? tc_database_open (path, &format, TC_DATABASE_WRITE, error) : NULL;
  TcStore *self;

  if (db == NULL)
    {
      g_clear_pointer (&claim, tc_data_dir_release);
      return NULL;
    }

  self = g_new (TcStore, 1);
  *self = (TcStore){ claim, db };
  for (gsize kind = 0; kind < G_N_ELEMENTS (kind_names); kind++)
    self->changes[kind] = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);

  return self;
}

void
tc_store_close (TcStore *self)
{
  tc_store_commit (self);
  g_clear_handle_id (&self->timer, g_source_remove);
  for (gsize kind = 0; kind < G_N_ELEMENTS (kind_names); kind++)
    g_hash_table_unref (self->changes[kind]);
  sqlite3_close_v2 (self->db);
  tc_data_dir_release (self->data_dir);
  g_free (self);
}

GPtrArray *
tc_store_list (TcStore *self, TcStoreKind kind, GError **error)
{
  g_autoptr (sqlite3_stmt) rows = tc_database_prepare (
      self->db, "SELECT value FROM state WHERE kind = ? ORDER BY rowid", error);
  g_autoptr (GPtrArray) objects =
      g_ptr_array_new_with_free_func ((GDestroyNotify) json_object_unref);
  int status;

  if (rows == NULL)
    return NULL;

  tc_database_bind_text (rows, 1, kind_names[kind]);
  while ((status = sqlite3_step (rows)) == SQLITE_ROW)
    {
      JsonObject *object = tc_json_read (tc_database_column_text (rows, 0));

      if (object == NULL)
        {
          g_set_error (error, TC_ERROR, TC_ERROR_FAILED,
                       _ ("%s is damaged. Restore it from a backup, or move it away."),
                       sqlite3_db_filename (self->db, "main"));
          return NULL;
        }
      g_ptr_array_add (objects, object);
    }

  return status == SQLITE_DONE || tc_database_fail (self->db, error) ? g_steal_pointer (&objects)
                                                                     : NULL;
}

static gboolean
on_flush_due (gpointer data)
{
  TcStore *self = data;

  self->timer = 0;
  tc_store_commit (self);
  return G_SOURCE_REMOVE;
}

static void
schedule_flush (TcStore *self)
{
  if (self->timer == 0)
    self->timer = g_timeout_add (FLUSH_DELAY_MS, on_flush_due, self);
}

void
tc_store_put (TcStore *self, TcStoreKind kind, const char *key, JsonObject *value)
{
  g_hash_table_insert (self->changes[kind], g_strdup (key),
                       value != NULL ? tc_json_write (value) : NULL);
  schedule_flush (self);
}

static gboolean
write_changes (TcStore *self, GError **error)
{
  g_autoptr (sqlite3_stmt) upsert = tc_database_prepare (
      self->db, "INSERT INTO state VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET value = ?3",
      error);
  g_autoptr (sqlite3_stmt) remove =
      upsert != NULL
          ? tc_database_prepare (self->db, "DELETE FROM state WHERE kind = ?1 AND key = ?2", error)
          : NULL;
  gboolean ok = remove != NULL && tc_database_run (self->db, "BEGIN IMMEDIATE", error);

  for (gsize kind = 0; kind < G_N_ELEMENTS (kind_names); kind++)
    {
      GHashTableIter iter;
      gpointer key;
      gpointer value;

      g_hash_table_iter_init (&iter, self->changes[kind]);
      while (ok && g_hash_table_iter_next (&iter, &key, &value))
        {
          sqlite3_stmt *statement = value != NULL ? upsert : remove;

          tc_database_bind_text (statement, 1, kind_names[kind]);
          tc_database_bind_text (statement, 2, key);
          if (value != NULL)
            tc_database_bind_text (statement, 3, value);
          ok = tc_database_step (statement, error);
        }
    }

  return tc_database_end (self->db, ok, error);
}

void
tc_store_commit (TcStore *self)
{
  g_autoptr (GError) error = NULL;

  if (!write_changes (self, &error))
    {
      if (!self->failing)
        tc_program_say (_ ("The state cannot be written, and a restart would lose what happens "
                           "from now on. %s"),
                        error->message);
      self->failing = TRUE;
      schedule_flush (self);
      return;
    }

  if (self->failing)
    tc_program_say ("%s", _ ("The state has been written again."));
  self->failing = FALSE;
  g_clear_handle_id (&self->timer, g_source_remove);
  for (gsize kind = 0; kind < G_N_ELEMENTS (kind_names); kind++)
    g_hash_table_remove_all (self->changes[kind]);
}
