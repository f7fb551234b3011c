/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/journal/journal-reader.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "desk/journal/journal-file.h"

#define COLUMNS TC_JOURNAL_EVENT_COLUMNS ", length(raw) > 0"
#define COLUMN_LAST_SEQ (TC_COLUMN_RAW + 1)

struct _TcJournalReader
{
  char *path;
  sqlite3 *db; /* NULL if there is no file */
  sqlite3_stmt *event;
  sqlite3_stmt *blobs;
};

TcJournalReader *
tc_journal_reader_open (const char *path, GError **error)
{
  g_autoptr (TcJournalReader) self = g_new0 (TcJournalReader, 1);

  self->path = g_strdup (path);
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&self);

  self->db = tc_database_open (path, &tc_journal_format, TC_DATABASE_READ, error);
  if (self->db != NULL)
    self->event =
        tc_database_prepare (self->db, "SELECT " COLUMNS " FROM events WHERE seq = ?", error);
  if (self->event != NULL)
    self->blobs =
        tc_database_prepare (self->db, "SELECT raw, hex(hash) FROM events WHERE seq = ?", error);

  return self->blobs != NULL ? g_steal_pointer (&self) : NULL;
}

void
tc_journal_reader_close (TcJournalReader *self)
{
  sqlite3_finalize (self->event);
  sqlite3_finalize (self->blobs);
  sqlite3_close_v2 (self->db);
  g_free (self->path);
  g_free (self);
}

static gboolean
fail_at (TcJournalReader *self, gint64 seq, GError **error)
{
  g_set_error (error, TC_ERROR, TC_ERROR_DAMAGED, _ ("%s: record %lld cannot be read."), self->path,
               (long long) seq);
  return FALSE;
}

static TcEvent *
read_event (sqlite3_stmt *row)
{
  TcEvent head = {
    .seq = sqlite3_column_int64 (row, TC_COLUMN_SEQ),
    .time = sqlite3_column_int64 (row, TC_COLUMN_TIME),
    .kind = tc_event_kind_from_name (tc_database_column_text (row, TC_COLUMN_KIND)),
    .group = tc_database_column_text (row, TC_COLUMN_GROUP),
    .user = tc_database_column_text (row, TC_COLUMN_USER),
  };

  return tc_event_read (&head, tc_database_column_text (row, TC_COLUMN_DETAILS));
}

static gboolean
replay (TcJournalReader *self, gint64 after, gint64 until, TcJournalReaderFunc func, gpointer data,
        TcJobProgress *progress, GError **error)
{
  g_autoptr (sqlite3_stmt) rows = NULL;
  g_autoptr (GError) damage = NULL;
  gint64 previous = after;
  int status;

  if (self->db == NULL)
    return TRUE;

  rows = tc_database_prepare (self->db,
                              "SELECT " COLUMNS ", (SELECT max(seq) FROM events) FROM events "
                              "WHERE seq > ? AND seq <= ? ORDER BY seq",
                              error);
  if (rows == NULL)
    return FALSE;

  sqlite3_bind_int64 (rows, 1, after > 0 ? after : G_MININT64);
  sqlite3_bind_int64 (rows, 2, until);
  while ((status = sqlite3_step (rows)) == SQLITE_ROW)
    {
      g_autoptr (TcEvent) event = read_event (rows);

      /* The desk numbers on from the last record, and could never write over a number in use. */
      if (event == NULL || event->seq <= previous)
        {
          fail_at (self, sqlite3_column_int64 (rows, TC_COLUMN_SEQ),
                   damage == NULL ? &damage : NULL);
          continue;
        }

      previous = event->seq;
      func (event, sqlite3_column_int (rows, TC_COLUMN_RAW), data);
      if (!tc_job_progress_update (progress, previous - after,
                                   sqlite3_column_int64 (rows, COLUMN_LAST_SEQ) - after, error))
        return FALSE;
    }

  if (damage == NULL)
    return status == SQLITE_DONE || tc_database_fail (self->db, error);

  g_propagate_error (error, g_steal_pointer (&damage));
  return FALSE;
}

gboolean
tc_journal_reader_replay (TcJournalReader *self, gint64 after, TcJournalReaderFunc func,
                          gpointer data, TcJobProgress *progress, GError **error)
{
  return replay (self, after, G_MAXINT64, func, data, progress, error);
}

gboolean
tc_journal_reader_replay_part (TcJournalReader *self, gint64 after, gint64 until,
                               TcJournalReaderFunc func, gpointer data, GError **error)
{
  return replay (self, after, until, func, data, NULL, error);
}

static void
skip_event (const TcEvent *event, gboolean has_raw, gpointer data)
{
}

gboolean
tc_journal_reader_scan (const char *path, TcJobProgress *progress, GError **error)
{
  g_autoptr (TcJournalReader) self = tc_journal_reader_open (path, error);

  return self != NULL && tc_journal_reader_replay (self, 0, skip_event, NULL, progress, error);
}

/* @query is NULL if there is no file. Reset it afterwards. */
static gboolean
find_row (sqlite3_stmt *query, gint64 seq)
{
  return query != NULL && sqlite3_bind_int64 (query, 1, seq) == SQLITE_OK
         && sqlite3_step (query) == SQLITE_ROW;
}

TcEvent *
tc_journal_reader_get_event (TcJournalReader *self, gint64 seq, gboolean *out_has_raw,
                             GError **error)
{
  TcEvent *event = find_row (self->event, seq) ? read_event (self->event) : NULL;

  if (event != NULL)
    *out_has_raw = sqlite3_column_int (self->event, TC_COLUMN_RAW);
  else
    fail_at (self, seq, error);

  sqlite3_reset (self->event);
  return event;
}

GBytes *
tc_journal_reader_get_raw (TcJournalReader *self, gint64 seq, GError **error)
{
  GBytes *raw = find_row (self->blobs, seq) ? tc_database_column_bytes (self->blobs, 0) : NULL;

  if (raw == NULL)
    fail_at (self, seq, error);

  sqlite3_reset (self->blobs);
  return raw;
}

char *
tc_journal_reader_get_hash (TcJournalReader *self, gint64 seq)
{
  char *hash =
      find_row (self->blobs, seq) ? g_strdup (tc_database_column_text (self->blobs, 1)) : NULL;

  sqlite3_reset (self->blobs);
  return hash;
}
