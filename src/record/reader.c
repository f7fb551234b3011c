/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/reader.h"

#include <glib/gi18n.h>

#include "base/database.h"
#include "base/error.h"
#include "desk/journal-file.h"

typedef enum
{
  COLUMN_SEQ,
  COLUMN_TIME,
  COLUMN_KIND,
  COLUMN_GROUP,
  COLUMN_USER,
  COLUMN_DETAILS,
  COLUMN_HAS_RAW,
  COLUMN_LAST_SEQ
} Column;

struct _TcReader
{
  char *path;
  sqlite3 *db; /* NULL if there is no file */
  sqlite3_stmt *raw;
};

TcReader *
tc_reader_open (const char *path, GError **error)
{
  g_autoptr (TcReader) self = g_new0 (TcReader, 1);

  self->path = g_strdup (path);
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&self);

  self->db = tc_database_open (path, &tc_journal_format, TC_DATABASE_READ, error);
  if (self->db != NULL)
    self->raw = tc_database_prepare (self->db, "SELECT raw FROM events WHERE seq = ?", error);

  return self->raw != NULL ? g_steal_pointer (&self) : NULL;
}

void
tc_reader_close (TcReader *self)
{
  sqlite3_finalize (self->raw);
  sqlite3_close_v2 (self->db);
  g_free (self->path);
  g_free (self);
}

static void
fail_at (TcReader *self, gint64 seq, GError **error)
{
  g_set_error (error, TC_ERROR, TC_ERROR_DAMAGED, _ ("%s: record %lld cannot be read."), self->path,
               (long long) seq);
}

gboolean
tc_reader_replay (TcReader *self, TcReaderFunc func, gpointer data, TcWork *work, GError **error)
{
  g_autoptr (sqlite3_stmt) rows = NULL;
  int status;

  if (self->db == NULL)
    return TRUE;

  rows = tc_database_prepare (self->db,
                              "SELECT seq, time, kind, group_id, user_id, details, length(raw) > 0,"
                              " (SELECT max(seq) FROM events) FROM events ORDER BY seq",
                              error);
  if (rows == NULL)
    return FALSE;

  while ((status = sqlite3_step (rows)) == SQLITE_ROW)
    {
      TcEvent head = {
        .seq = sqlite3_column_int64 (rows, COLUMN_SEQ),
        .time = sqlite3_column_int64 (rows, COLUMN_TIME),
        .kind = tc_event_kind_from_name (tc_database_column_text (rows, COLUMN_KIND)),
        .group = tc_database_column_text (rows, COLUMN_GROUP),
        .user = tc_database_column_text (rows, COLUMN_USER),
      };
      g_autoptr (TcEvent) event =
          tc_event_read (&head, tc_database_column_text (rows, COLUMN_DETAILS));

      if (event == NULL)
        {
          fail_at (self, head.seq, error);
          return FALSE;
        }

      func (event, sqlite3_column_int (rows, COLUMN_HAS_RAW), data);
      if (!tc_work_step (work, head.seq, sqlite3_column_int64 (rows, COLUMN_LAST_SEQ), error))
        return FALSE;
    }

  return status == SQLITE_DONE || tc_database_fail (self->db, error);
}

GBytes *
tc_reader_get_raw (TcReader *self, gint64 seq, GError **error)
{
  GBytes *raw = NULL;

  if (self->db != NULL)
    {
      sqlite3_bind_int64 (self->raw, 1, seq);
      if (sqlite3_step (self->raw) == SQLITE_ROW)
        raw = tc_database_column_bytes (self->raw, 0);
      sqlite3_reset (self->raw);
    }

  if (raw == NULL)
    fail_at (self, seq, error);

  return raw;
}
