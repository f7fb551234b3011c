/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/index-private.h"

#include "base/error.h"

/* What filters read is apart from the whole records, so that a scan is short. */
#define TABLES                                                                                     \
  "CREATE TABLE board (one INTEGER PRIMARY KEY, packed BLOB, source TEXT);"                        \
  "CREATE TABLE incidents (id INTEGER PRIMARY KEY, raised INTEGER, to_acknowledge INTEGER,"        \
  " to_end INTEGER, outcomes INTEGER, group_key TEXT, user_key TEXT, search TEXT);"                \
  "CREATE INDEX unended ON incidents (id) WHERE to_end < 0;"                                       \
  "CREATE TABLE records (id INTEGER PRIMARY KEY, packed BLOB);"                                    \
  "CREATE TABLE lines (incident INTEGER, seq INTEGER, group_key TEXT, text TEXT, has_fix INTEGER," \
  " PRIMARY KEY (incident, seq)) WITHOUT ROWID;"                                                   \
  "CREATE TABLE removed (file TEXT PRIMARY KEY, time INTEGER) WITHOUT ROWID;"                      \
  "CREATE TABLE parties (number INTEGER PRIMARY KEY, is_user INTEGER, key TEXT, label TEXT,"       \
  " UNIQUE (is_user, key));"

static const TcDatabaseFormat format = {
  .application_id = 0x546f6349, /* "TocI" */
  .version = 1,
  .schema = TABLES "CREATE INDEX by_group ON incidents (group_key);"
                   "CREATE INDEX by_user ON incidents (user_key);"
                   "CREATE VIRTUAL TABLE words USING fts5 (search, content = '', detail = none,"
                   " columnsize = 0, tokenize = 'trigram case_sensitive 1')",
};

static const char *const sql[TC_N_SQL] = {
  [TC_SQL_ADD_LINE] = "INSERT INTO lines VALUES (?, ?, ?, ?, ?)",
  [TC_SQL_ADD_PARTY] = "INSERT OR IGNORE INTO parties VALUES (NULL, ?, ?, ?)",
  [TC_SQL_ADD_REMOVAL] = "REPLACE INTO removed VALUES (?, ?)",
  [TC_SQL_GET_REMOVAL] = "SELECT time FROM removed WHERE file = ?",
  [TC_SQL_PUT_INCIDENT] = "REPLACE INTO incidents VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
  [TC_SQL_PUT_RECORD] = "REPLACE INTO records VALUES (?, ?)",
  [TC_SQL_PUT_BOARD] = "REPLACE INTO board VALUES (1, ?, ?)",
  [TC_SQL_GET_BOARD] = "SELECT packed, source FROM board",
  [TC_SQL_GET_LINES] =
      ("SELECT seq, text, has_fix FROM lines WHERE incident = ?1 UNION ALL"
       " SELECT seq, text, has_fix FROM lines WHERE incident = 0"
       " AND seq BETWEEN ?1 AND ?2 AND (group_key IS NULL OR group_key IN (?3, ?4))"
       " ORDER BY seq"),
  [TC_SQL_GET_PARTIES] = "SELECT * FROM parties WHERE number > ? LIMIT ?",
  [TC_SQL_GET_RECORD] = "SELECT packed FROM records WHERE id = ?",
  [TC_SQL_GET_SEARCH] = "SELECT search FROM incidents WHERE id = ?",
  [TC_SQL_CHANGE_WORDS] = "INSERT INTO words (words, rowid, search) VALUES (?, ?, ?)",
};

TcIndex *
tc_index_open (const char *path, GError **error)
{
  g_autoptr (TcIndex) self = g_new0 (TcIndex, 1);

  if (path != NULL)
    self->db = tc_database_open (path, &format, TC_DATABASE_WRITE, error);
  else
    sqlite3_open ("", &self->db);

  if (self->db == NULL
      || !tc_database_run (
          self->db,
          path != NULL ? "PRAGMA synchronous = NORMAL" : "PRAGMA journal_mode = OFF;" TABLES, error)
      || !tc_index_add_functions (self, error))
    return NULL;

  for (int i = 0; i < (path != NULL ? TC_N_SQL : TC_SQL_CHANGE_WORDS); i++)
    if ((self->statements[i] = tc_database_prepare (self->db, sql[i], error)) == NULL)
      return NULL;

  return g_steal_pointer (&self);
}

void
tc_index_close (TcIndex *self)
{
  for (int i = 0; i < TC_N_SQL; i++)
    sqlite3_finalize (self->statements[i]);
  sqlite3_close_v2 (self->db);
  g_clear_error (&self->failure);
  g_free (self);
}

GBytes *
tc_index_get_board (TcIndex *self, char **out_source)
{
  sqlite3_stmt *row = self->statements[TC_SQL_GET_BOARD];
  GBytes *board = NULL;

  if (sqlite3_step (row) == SQLITE_ROW)
    {
      board = tc_database_column_bytes (row, 0);
      *out_source = g_strdup (tc_database_column_text (row, 1));
    }

  sqlite3_reset (row);
  return board;
}

static gboolean
begin (TcIndex *self)
{
  return self->failure == NULL
         && (!sqlite3_get_autocommit (self->db)
             || tc_database_run (self->db, "BEGIN", &self->failure));
}

static void
run (TcIndex *self, sqlite3_stmt *statement)
{
  if (begin (self))
    tc_database_step (statement, &self->failure);
}

void
tc_index_add_line (TcIndex *self, const TcIndexLine *line)
{
  sqlite3_stmt *add = self->statements[TC_SQL_ADD_LINE];

  sqlite3_bind_int64 (add, 1, line->incident);
  sqlite3_bind_int64 (add, 2, line->seq);
  tc_database_bind_text (add, 3, line->group_key);
  tc_database_bind_text (add, 4, line->text);
  sqlite3_bind_int (add, 5, line->has_fix);
  run (self, add);
}

void
tc_index_add_removal (TcIndex *self, const char *file, gint64 time)
{
  sqlite3_stmt *add = self->statements[TC_SQL_ADD_REMOVAL];

  tc_database_bind_text (add, 1, file);
  sqlite3_bind_int64 (add, 2, time);
  run (self, add);
}

gint64
tc_index_find_removal (TcIndex *self, const char *file)
{
  sqlite3_stmt *row = self->statements[TC_SQL_GET_REMOVAL];
  gint64 time;

  tc_database_bind_text (row, 1, file);
  time = sqlite3_step (row) == SQLITE_ROW ? sqlite3_column_int64 (row, 0) : 0;
  sqlite3_reset (row);
  return time;
}

static void
add_party (TcIndex *self, gboolean is_user, const char *key, const char *label)
{
  sqlite3_stmt *add = self->statements[TC_SQL_ADD_PARTY];

  if (key == NULL)
    return;

  sqlite3_bind_int (add, 1, is_user);
  tc_database_bind_text (add, 2, key);
  tc_database_bind_text (add, 3, label);
  run (self, add);
}

static void
put_record (TcIndex *self, TcRecord *record, const char *search)
{
  sqlite3_stmt *incident = self->statements[TC_SQL_PUT_INCIDENT];
  sqlite3_stmt *whole = self->statements[TC_SQL_PUT_RECORD];
  g_autoptr (GBytes) packed = tc_record_save (record);

  sqlite3_bind_int64 (incident, 1, record->state->id);
  sqlite3_bind_int64 (incident, 2, tc_record_get_raised (record));
  sqlite3_bind_int64 (incident, 3, tc_record_get_time_to_acknowledge (record));
  sqlite3_bind_int64 (incident, 4, tc_record_get_time_to_end (record));
  sqlite3_bind_int64 (incident, 5, tc_filter_list_outcomes (record));
  tc_database_bind_text (incident, 6, record->group_key);
  tc_database_bind_text (incident, 7, record->user_key);
  tc_database_bind_text (incident, 8, search);
  run (self, incident);

  sqlite3_bind_int64 (whole, 1, record->state->id);
  tc_database_bind_bytes (whole, 2, packed);
  run (self, whole);

  add_party (self, FALSE, record->group_key, tc_record_get_group (record));
  add_party (self, TRUE, record->user_key,
             record->state->name != NULL ? record->state->name : record->state->user);
}

static char *
get_search (TcIndex *self, TcRecord *record)
{
  sqlite3_stmt *row = self->statements[TC_SQL_GET_SEARCH];
  char *search;

  sqlite3_bind_int64 (row, 1, record->state->id);
  search = sqlite3_step (row) == SQLITE_ROW ? g_strdup (tc_database_column_text (row, 0)) : NULL;
  sqlite3_reset (row);
  return search;
}

/* @command is NULL to add. */
static void
change_words (TcIndex *self, const char *command, TcRecord *record, const char *search)
{
  sqlite3_stmt *change = self->statements[TC_SQL_CHANGE_WORDS];

  tc_database_bind_text (change, 1, command);
  sqlite3_bind_int64 (change, 2, record->state->id);
  tc_database_bind_text (change, 3, search);
  run (self, change);
}

gboolean
tc_index_commit (TcIndex *self, const GPtrArray *records, GBytes *board, const char *source,
                 GError **error)
{
  g_autoptr (GPtrArray) searches = g_ptr_array_new_with_free_func (g_free);
  sqlite3_stmt *put_board = self->statements[TC_SQL_PUT_BOARD];

  /* All the words first: FTS5 writes out its buffer whenever another statement comes between. */
  for (guint i = 0; i < records->len; i++)
    {
      char *search = tc_filter_make_search_text (records->pdata[i]);
      g_autofree char *before = get_search (self, records->pdata[i]);

      g_ptr_array_add (searches, search);
      if (self->statements[TC_SQL_CHANGE_WORDS] == NULL || g_strcmp0 (before, search) == 0)
        continue;

      if (before != NULL)
        change_words (self, "delete", records->pdata[i], before);
      change_words (self, NULL, records->pdata[i], search);
    }

  for (guint i = 0; i < records->len; i++)
    put_record (self, records->pdata[i], searches->pdata[i]);

  tc_database_bind_bytes (put_board, 1, board);
  tc_database_bind_text (put_board, 2, source);
  run (self, put_board);

  if (tc_database_end (self->db, self->failure == NULL, &self->failure))
    return TRUE;

  g_propagate_error (error, g_error_copy (self->failure));
  return FALSE;
}
