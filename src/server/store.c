/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/store.h"

#include <glib/gi18n.h>

#include "base/data-dir.h"
#include "base/database.h"
#include "base/error.h"
#include "base/program.h"
#include "base/worker.h"

#define FORMAT_VERSION 2
#define RETRY_MS 1000

/* Both formats have this table. The number keeps an older server from passing over new kinds. */
static const TcDatabaseFormat format = {
  .application_id = 0x546f6353, /* "TocS" */
  .version = FORMAT_VERSION,
  .schema = "CREATE TABLE state (kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, "
            "UNIQUE (kind, key))",
};

static const char *const kind_names[TC_STORE_N_KINDS] = {
  [TC_STORE_USER] = "user",   [TC_STORE_CHANGE] = "change",       [TC_STORE_FEED] = "feed",
  [TC_STORE_ALERT] = "alert", [TC_STORE_EMERGENCY] = "emergency", [TC_STORE_PERIL] = "peril",
};

/* The open database, which belongs to the worker once the main loop runs. */
typedef struct
{
  TcDataDir *data_dir;
  sqlite3 *db;
  gboolean has_version;
} Database;

/* One transaction. */
typedef struct
{
  TcStore *store;
  Database *database;
  GHashTable *rows[TC_STORE_N_KINDS]; /* key → JSON text, or NULL to remove it */
  gboolean is_last;
  gboolean is_discarded;
} Batch;

typedef struct
{
  TcStoreCommitFunc func;
  gpointer data;
  GDestroyNotify free_data;
} Commit;

struct _TcStore
{
  Database *database;
  TcWorker *worker;
  Batch *next;
  GQueue commits;
  guint n_commits_in_write; /* so many of the first wait only for the write under way */
  gboolean is_writing;
  gboolean is_failing;
  guint timer;
};

static Batch *
batch_new (TcStore *store)
{
  Batch *batch = g_new (Batch, 1);

  *batch = (Batch){ .store = store, .database = store->database };
  for (TcStoreKind kind = 0; kind < TC_STORE_N_KINDS; kind++)
    batch->rows[kind] = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);

  return batch;
}

static void
batch_free (Batch *batch)
{
  for (TcStoreKind kind = 0; kind < TC_STORE_N_KINDS; kind++)
    g_hash_table_unref (batch->rows[kind]);
  g_free (batch);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Batch, batch_free)

static gboolean
batch_is_empty (const Batch *batch)
{
  for (TcStoreKind kind = 0; kind < TC_STORE_N_KINDS; kind++)
    if (g_hash_table_size (batch->rows[kind]) > 0)
      return FALSE;

  return TRUE;
}

/* Puts the rows of @batch, which could not be written, under the newer ones of the next. */
static void
requeue (TcStore *self, Batch *batch)
{
  for (TcStoreKind kind = 0; kind < TC_STORE_N_KINDS; kind++)
    {
      GHashTable *newer = self->next->rows[kind];
      GHashTableIter iter;
      gpointer key;
      gpointer value;

      g_hash_table_iter_init (&iter, newer);
      while (g_hash_table_iter_next (&iter, &key, &value))
        g_hash_table_insert (batch->rows[kind], key, value);
      g_hash_table_steal_all (newer);

      self->next->rows[kind] = batch->rows[kind];
      batch->rows[kind] = newer;
    }
}

static void
commit_free (gpointer data)
{
  Commit *commit = data;

  commit->free_data (commit->data);
  g_free (commit);
}

static gboolean
write_rows (Batch *batch, GError **error)
{
  sqlite3 *db = batch->database->db;
  g_autoptr (sqlite3_stmt) upsert = tc_database_prepare (
      db, "INSERT INTO state VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET value = ?3", error);
  g_autoptr (sqlite3_stmt) remove =
      upsert != NULL
          ? tc_database_prepare (db, "DELETE FROM state WHERE kind = ?1 AND key = ?2", error)
          : NULL;
  gboolean ok = remove != NULL && tc_database_run (db, "BEGIN IMMEDIATE", error);

  if (ok && !batch->database->has_version)
    ok = tc_database_run (db, "PRAGMA user_version = " G_STRINGIFY (FORMAT_VERSION), error);

  for (TcStoreKind kind = 0; kind < TC_STORE_N_KINDS; kind++)
    {
      GHashTableIter iter;
      gpointer key;
      gpointer value;

      g_hash_table_iter_init (&iter, batch->rows[kind]);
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

  ok = tc_database_end (db, ok, error);
  batch->database->has_version |= ok;
  return ok;
}

/* On the worker's thread. */
static gboolean
write_batch (gpointer data, GError **error)
{
  Batch *batch = data;
  gboolean ok = batch->is_discarded || batch_is_empty (batch) || write_rows (batch, error);

  if (batch->is_last)
    {
      sqlite3_close_v2 (batch->database->db);
      tc_data_dir_release (batch->database->data_dir);
      g_clear_pointer (&batch->database, g_free);
    }

  return ok;
}

static void start_writing (TcStore *self);

static gboolean
on_write_due (gpointer data)
{
  TcStore *self = data;

  self->timer = 0;
  start_writing (self);
  return G_SOURCE_REMOVE;
}

/* Not at once, so that what one request changes goes into one transaction. */
static void
schedule_write (TcStore *self)
{
  if (self->timer == 0 && !self->is_writing)
    self->timer = g_timeout_add (self->is_failing ? RETRY_MS : 0, on_write_due, self);
}

static void
report_health (TcStore *self, const GError *error)
{
  if (error != NULL && !self->is_failing)
    tc_program_say (
        _ ("The state cannot be written, and a restart would lose what happens from now on. %s"),
        error->message);
  else if (error == NULL && self->is_failing)
    tc_program_say ("%s", _ ("The state has been written again."));

  self->is_failing = error != NULL;
}

static void
on_written (gpointer data, const GError *error)
{
  g_autoptr (Batch) batch = data;
  TcStore *self = batch->store;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;

  report_health (self, error);
  if (error != NULL)
    requeue (self, batch);

  for (; self->n_commits_in_write > 0; self->n_commits_in_write--)
    {
      Commit *commit = g_queue_pop_head (&self->commits);

      commit->func (commit->data);
      commit_free (commit);
    }

  self->is_writing = FALSE;
  if (!g_queue_is_empty (&self->commits))
    start_writing (self);
  else if (!batch_is_empty (self->next))
    schedule_write (self);
}

static void
start_writing (TcStore *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  self->is_writing = TRUE;
  self->n_commits_in_write = self->commits.length;
  tc_worker_run (self->worker, write_batch, on_written, self->next);
  self->next = batch_new (self);
}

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
  *self = (TcStore){ .database = g_new (Database, 1), .worker = tc_worker_new () };
  *self->database = (Database){ .data_dir = claim, .db = db };
  self->next = batch_new (self);
  return self;
}

void
tc_store_close (TcStore *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_queue_clear_full (&self->commits, commit_free);

  self->next->is_last = TRUE;
  tc_worker_run (self->worker, write_batch, on_written, self->next);
  tc_worker_free (self->worker);
  g_free (self);
}

void
tc_store_discard (TcStore *self)
{
  self->next->is_discarded = TRUE;
}

gboolean
tc_store_read (TcStore *self, TcStoreKind kind, TcStoreReadFunc func, gpointer data, GError **error)
{
  sqlite3 *db = self->database->db;
  g_autoptr (sqlite3_stmt) rows = NULL;
  int status;

  g_return_val_if_fail (!self->is_writing, FALSE);

  /* The rows of one transaction are in no order, so the keys of changes are made to sort. */
  rows = tc_database_prepare (db,
                              kind == TC_STORE_CHANGE
                                  ? "SELECT value FROM state WHERE kind = ? ORDER BY key"
                                  : "SELECT value FROM state WHERE kind = ? ORDER BY rowid",
                              error);
  if (rows == NULL)
    return FALSE;

  tc_database_bind_text (rows, 1, kind_names[kind]);
  while ((status = sqlite3_step (rows)) == SQLITE_ROW)
    {
      g_autoptr (JsonObject) record = tc_json_read (tc_database_column_text (rows, 0));

      if (record == NULL)
        return tc_error_set (error, TC_ERROR_FAILED,
                             _ ("%s is damaged. Restore it from a backup, or move it away."),
                             sqlite3_db_filename (db, "main"));
      func (record, data);
    }

  return status == SQLITE_DONE || tc_database_fail (db, error);
}

void
tc_store_put (TcStore *self, TcStoreKind kind, const char *key, JsonObject *value)
{
  g_return_if_fail (kind < TC_STORE_N_KINDS && key != NULL);

  g_hash_table_insert (self->next->rows[kind], g_strdup (key),
                       value != NULL ? tc_json_write (value) : NULL);
  schedule_write (self);
}

void
tc_store_commit (TcStore *self, TcStoreCommitFunc func, gpointer data, GDestroyNotify free_data)
{
  Commit *commit;

  g_return_if_fail (func != NULL && free_data != NULL);

  commit = g_new (Commit, 1);
  *commit = (Commit){ .func = func, .data = data, .free_data = free_data };
  g_queue_push_tail (&self->commits, commit);
  if (!self->is_writing)
    start_writing (self);
}
