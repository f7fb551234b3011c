/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/database.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"

#define BUSY_TIMEOUT_MS 250
#define PAGE_BYTES 4096

/* The database last: a log that was left behind would be taken for the next one's. */
static const char *const file_suffixes[] = { "-shm", "-wal", "" };

gboolean
tc_database_fail (sqlite3 *db, GError **error)
{
  int cause = sqlite3_errcode (db);

  /* Our statements are sound, so a plain error means that the tables are not. */
  g_set_error (error, TC_ERROR,
               cause == SQLITE_CORRUPT || cause == SQLITE_NOTADB || cause == SQLITE_ERROR
                   ? TC_ERROR_DAMAGED
                   : TC_ERROR_FAILED,
               "%s: %s", sqlite3_db_filename (db, "main"), sqlite3_errmsg (db));
  return FALSE;
}

gboolean
tc_database_run (sqlite3 *db, const char *sql, GError **error)
{
  return sqlite3_exec (db, sql, NULL, NULL, NULL) == SQLITE_OK || tc_database_fail (db, error);
}

sqlite3_stmt *
tc_database_prepare (sqlite3 *db, const char *sql, GError **error)
{
  sqlite3_stmt *statement = NULL;

  if (sqlite3_prepare_v2 (db, sql, -1, &statement, NULL) != SQLITE_OK)
    tc_database_fail (db, error);

  return statement;
}

gboolean
tc_database_step (sqlite3_stmt *statement, GError **error)
{
  gboolean done = sqlite3_step (statement) == SQLITE_DONE
                  || tc_database_fail (sqlite3_db_handle (statement), error);

  sqlite3_reset (statement);
  sqlite3_clear_bindings (statement);
  return done;
}

gboolean
tc_database_end (sqlite3 *db, gboolean ok, GError **error)
{
  if (ok && tc_database_run (db, "COMMIT", error))
    return TRUE;

  if (!sqlite3_get_autocommit (db))
    tc_database_run (db, "ROLLBACK", NULL);
  return FALSE;
}

void
tc_database_bind_text (sqlite3_stmt *statement, int index, const char *text)
{
  sqlite3_bind_text (statement, index, text, -1, SQLITE_STATIC);
}

void
tc_database_bind_bytes (sqlite3_stmt *statement, int index, GBytes *bytes)
{
  if (bytes != NULL)
    sqlite3_bind_blob64 (statement, index, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes),
                         SQLITE_STATIC);
}

const char *
tc_database_column_text (sqlite3_stmt *statement, int column)
{
  return (const char *) sqlite3_column_text (statement, column);
}

GBytes *
tc_database_column_bytes (sqlite3_stmt *statement, int column)
{
  const void *data = sqlite3_column_blob (statement, column);

  return data != NULL ? g_bytes_new (data, (gsize) sqlite3_column_bytes (statement, column)) : NULL;
}

static gboolean
check_format (sqlite3 *db, const char *path, const TcDatabaseFormat *format, gboolean *out_empty,
              GError **error)
{
  g_autoptr (sqlite3_stmt) query =
      tc_database_prepare (db,
                           "SELECT application_id, user_version, (SELECT count(*) FROM "
                           "sqlite_schema) FROM pragma_application_id, pragma_user_version",
                           error);

  if (query == NULL)
    return FALSE;
  if (sqlite3_step (query) != SQLITE_ROW)
    return tc_database_fail (db, error);

  *out_empty = sqlite3_column_int (query, 2) == 0;
  if (*out_empty)
    return TRUE;

  if (sqlite3_column_int (query, 0) != format->application_id)
    g_set_error (error, TC_ERROR, TC_ERROR_NOT_OURS,
                 _ ("%s belongs to another program. Choose another data-dir."), path);
  else if (sqlite3_column_int (query, 1) > format->version)
    g_set_error (error, TC_ERROR, TC_ERROR_NOT_OURS,
                 _ ("%s has format %d, and this Tocsin reads up to format %d. The file is "
                    "untouched: open it with a newer Tocsin."),
                 path, sqlite3_column_int (query, 1), format->version);
  else
    return TRUE;

  return FALSE;
}

/* @options is the query of an SQLite URI. */
static sqlite3 *
open_checked (const char *path, const char *options, const TcDatabaseFormat *format,
              gboolean *out_empty, GError **error)
{
  g_autofree char *escaped = g_uri_escape_string (path, "/", FALSE);
  g_autofree char *uri = g_strconcat ("file:", escaped, "?", options, NULL);
  g_autoptr (sqlite3) db = NULL;

  if (sqlite3_open_v2 (uri, &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_URI, NULL)
      != SQLITE_OK)
    {
      g_set_error (error, TC_ERROR, TC_ERROR_FAILED, "%s: %s", path, sqlite3_errmsg (db));
      return NULL;
    }

  sqlite3_busy_timeout (db, BUSY_TIMEOUT_MS);
  /* Without locks there is no shared memory, and this keeps the log's index on the heap. */
  if (strstr (options, "unix-none") != NULL)
    tc_database_run (db, "PRAGMA locking_mode = EXCLUSIVE", NULL);

  return check_format (db, path, format, out_empty, error) ? g_steal_pointer (&db) : NULL;
}

/* Even a reader wants to make files beside a WAL database, which a full or read-only disk refuses.
 */
static sqlite3 *
open_for_reading (const char *path, const TcDatabaseFormat *format, gboolean *out_empty,
                  GError **error)
{
  g_autofree char *log = g_strconcat (path, "-wal", NULL);
  g_autoptr (GError) cause = NULL;
  sqlite3 *db = open_checked (path, "mode=ro", format, out_empty, &cause);

  if (g_error_matches (cause, TC_ERROR, TC_ERROR_FAILED))
    db = open_checked (path,
                       g_file_test (log, G_FILE_TEST_EXISTS) ? "mode=ro&vfs=unix-none"
                                                             : "mode=ro&immutable=1",
                       format, out_empty, NULL);
  if (db == NULL)
    g_propagate_error (error, g_steal_pointer (&cause));

  return db;
}

/* SQLite makes up the missing end of a page with zeros. It takes a file of under two bytes for a
 * new one, which it overwrites, and whose log it deletes. */
static gboolean
check_length (const char *path, GError **error)
{
  g_autofree char *log = g_strconcat (path, "-wal", NULL);
  GStatBuf status;
  gboolean has_log = g_stat (log, &status) == 0 && status.st_size > 0;

  if (g_stat (path, &status) != 0 || !S_ISREG (status.st_mode))
    return TRUE;

  /* A log makes good the page that a full disk has torn. */
  if (has_log ? status.st_size >= PAGE_BYTES : status.st_size % PAGE_BYTES == 0)
    return TRUE;

  g_set_error (error, TC_ERROR, TC_ERROR_DAMAGED, _ ("%s: the file is cut short or no database"),
               path);
  return FALSE;
}

sqlite3 *
tc_database_open (const char *path, const TcDatabaseFormat *format, TcDatabaseAccess access,
                  GError **error)
{
  gboolean empty = FALSE;
  g_autoptr (sqlite3) db = NULL;
  g_autofree char *create = NULL;

  if (!check_length (path, error))
    return NULL;

  db = access == TC_DATABASE_WRITE ? open_checked (path, "mode=rwc", format, &empty, error)
                                   : open_for_reading (path, format, &empty, error);
  if (db == NULL)
    return NULL;

  if (access == TC_DATABASE_WRITE)
    {
      if (!tc_database_run (
              db,
              "PRAGMA page_size = " G_STRINGIFY (
                  PAGE_BYTES) "; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL",
              error))
        return NULL;
    }
  else if (empty)
    {
      /* Its writer is still creating it: read an empty one of the right shape. */
      sqlite3_close_v2 (db);
      sqlite3_open (":memory:", &db);
    }

  if (empty)
    {
      create = g_strdup_printf (
          "BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d; %s; COMMIT",
          format->application_id, format->version, format->schema);
      if (!tc_database_run (db, create, error))
        return NULL;
    }

  return g_steal_pointer (&db);
}

gboolean
tc_database_rename (const char *path, const char *new_path)
{
  for (gsize i = 0; i < G_N_ELEMENTS (file_suffixes); i++)
    {
      g_autofree char *from = g_strconcat (path, file_suffixes[i], NULL);
      g_autofree char *to = g_strconcat (new_path, file_suffixes[i], NULL);

      if (g_rename (from, to) != 0 && errno != ENOENT)
        return FALSE;
    }

  return TRUE;
}

void
tc_database_delete (const char *path)
{
  for (gsize i = 0; i < G_N_ELEMENTS (file_suffixes); i++)
    {
      g_autofree char *file = g_strconcat (path, file_suffixes[i], NULL);

      g_unlink (file);
    }
}
