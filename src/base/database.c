/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/database.h"

#include <glib/gi18n.h>

#include "base/error.h"

#define BUSY_TIMEOUT_MS 250

gboolean
tc_database_fail (sqlite3 *db, GError **error)
{
  g_set_error (error, TC_ERROR, TC_ERROR_FAILED, "%s: %s", sqlite3_db_filename (db, "main"),
               sqlite3_errmsg (db));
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
    g_set_error (error, TC_ERROR, TC_ERROR_FAILED,
                 _("%s belongs to another program. Choose another data-dir."), path);
  else if (sqlite3_column_int (query, 1) > format->version)
    g_set_error (error, TC_ERROR, TC_ERROR_FAILED,
                 _("%s has format %d, and this Tocsin reads up to format %d. The file is untouched: open it with a newer Tocsin."),
                    path, sqlite3_column_int (query, 1), format->version);
  else
    return TRUE;

  return FALSE;
}

sqlite3 *
tc_database_open (const char *path, const TcDatabaseFormat *format, TcDatabaseAccess access,
                  GError **error)
{
  int flags = access == TC_DATABASE_WRITE ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE
                                          : SQLITE_OPEN_READONLY;
  g_autoptr (sqlite3) db = NULL;
  g_autofree char *create = NULL;
  gboolean empty = FALSE;

  if (sqlite3_open_v2 (path, &db, flags, NULL) != SQLITE_OK)
    {
      g_set_error (error, TC_ERROR, TC_ERROR_FAILED, "%s: %s", path, sqlite3_errmsg (db));
      return NULL;
    }

  sqlite3_busy_timeout (db, BUSY_TIMEOUT_MS);
  if (!check_format (db, path, format, &empty, error))
    return NULL;

  if (access == TC_DATABASE_WRITE)
    {
      if (!tc_database_run (db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL", error))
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
