/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>
#include <sqlite3.h>

/* Opens the SQLite files that hold records, with the checks and settings that they share. */

typedef struct
{
  int application_id; /* tells a journal from a server's state */
  int version;
  const char *schema;
} TcDatabaseFormat;

typedef enum
{
  TC_DATABASE_READ,
  TC_DATABASE_WRITE
} TcDatabaseAccess;

/* For writing, the file is created if need be and each commit is durable. A file of another kind
 * or a newer version is refused untouched. */
sqlite3 *tc_database_open (const char *path, const TcDatabaseFormat *format,
                           TcDatabaseAccess access, GError **error);

/* These two are for a database that is not open, and take its log along. Renaming sets errno. */
gboolean tc_database_rename (const char *path, const char *new_path);
void tc_database_delete (const char *path);

gboolean tc_database_run (sqlite3 *db, const char *sql, GError **error);
sqlite3_stmt *tc_database_prepare (sqlite3 *db, const char *sql, GError **error);

/* Runs a statement that returns no rows, and readies it for the next use. */
gboolean tc_database_step (sqlite3_stmt *statement, GError **error);

/* Commits if @ok, else rolls back. Returns whether the transaction is on disk. */
gboolean tc_database_end (sqlite3 *db, gboolean ok, GError **error);

/* Sets @error from the last call on @db. Always returns FALSE. */
gboolean tc_database_fail (sqlite3 *db, GError **error);

/* @text and @bytes may be NULL, and must outlive the step. */
void tc_database_bind_text (sqlite3_stmt *statement, int index, const char *text);
void tc_database_bind_bytes (sqlite3_stmt *statement, int index, GBytes *bytes);

const char *tc_database_column_text (sqlite3_stmt *statement, int column);
GBytes *tc_database_column_bytes (sqlite3_stmt *statement, int column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (sqlite3, sqlite3_close_v2)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (sqlite3_stmt, sqlite3_finalize)
