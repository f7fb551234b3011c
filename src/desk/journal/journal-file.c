/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/journal/journal-file.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdio.h>

#include "base/database.h"
#include "base/error.h"
#include "base/program.h"
#include "base/text.h"

#define HASH_SIZE 32
#define MARK_SUFFIX "-damage"

const TcDatabaseFormat tc_journal_format = {
  .application_id = 0x546f634a, /* "TocJ" */
  .version = 1,
  .schema = "CREATE TABLE events (seq INTEGER PRIMARY KEY, time INTEGER NOT NULL,"
            " kind TEXT NOT NULL, group_id TEXT, user_id TEXT, details TEXT NOT NULL,"
            " raw BLOB, hash BLOB NOT NULL);"
            "CREATE TRIGGER no_update BEFORE UPDATE ON events"
            " BEGIN SELECT RAISE (ABORT, 'the journal is append-only'); END;"
            "CREATE TRIGGER no_delete BEFORE DELETE ON events"
            " BEGIN SELECT RAISE (ABORT, 'the journal is append-only'); END",
};

typedef struct
{
  guint8 bytes[HASH_SIZE];
} Hash;

/* The columns that a hash covers. */
typedef struct
{
  gint64 seq;
  gint64 time;
  const char *texts[TC_COLUMN_RAW - TC_COLUMN_KIND];
  GBytes *raw;
} Record;

struct _TcJournalFile
{
  sqlite3 *db;
  sqlite3_stmt *insert;
  gint64 last_seq;
  Hash last_hash;
};

static void
hash_integer (GChecksum *checksum, gint64 value)
{
  gint64 big_endian = GINT64_TO_BE (value);

  g_checksum_update (checksum, (const guchar *) &big_endian, sizeof big_endian);
}

static void
hash_bytes (GChecksum *checksum, gconstpointer data, gsize length)
{
  hash_integer (checksum, data != NULL ? (gint64) length : -1);
  if (data != NULL)
    g_checksum_update (checksum, data, (gssize) length);
}

static Hash
chain (const Hash *previous, const Record *record)
{
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  gsize length = 0;
  gconstpointer raw = record->raw != NULL ? g_bytes_get_data (record->raw, &length) : NULL;
  Hash hash;

  g_checksum_update (checksum, previous->bytes, HASH_SIZE);
  hash_integer (checksum, record->seq);
  hash_integer (checksum, record->time);
  for (gsize i = 0; i < G_N_ELEMENTS (record->texts); i++)
    hash_bytes (checksum, record->texts[i],
                record->texts[i] != NULL ? strlen (record->texts[i]) : 0);
  hash_bytes (checksum, raw, length);

  length = HASH_SIZE;
  g_checksum_get_digest (checksum, hash.bytes, &length);
  return hash;
}

static Hash
read_hash (sqlite3_stmt *row, int column)
{
  const guint8 *bytes = sqlite3_column_blob (row, column);
  Hash hash = { { 0 } };

  if (sqlite3_column_bytes (row, column) == HASH_SIZE)
    memcpy (hash.bytes, bytes, HASH_SIZE);

  return hash;
}

static gboolean
read_tail (TcJournalFile *self, GError **error)
{
  g_autoptr (sqlite3_stmt) tail = tc_database_prepare (
      self->db, "SELECT seq, hash FROM events ORDER BY seq DESC LIMIT 1", error);
  int status;

  if (tail == NULL)
    return FALSE;

  status = sqlite3_step (tail);
  if (status != SQLITE_ROW)
    return status == SQLITE_DONE || tc_database_fail (self->db, error);

  self->last_seq = sqlite3_column_int64 (tail, 0);
  self->last_hash = read_hash (tail, 1);
  return TRUE;
}

TcJournalFile *
tc_journal_file_open (const char *path, GError **error)
{
  g_autoptr (TcJournalFile) self = g_new0 (TcJournalFile, 1);

  self->db = tc_database_open (path, &tc_journal_format, TC_DATABASE_WRITE, error);
  if (self->db == NULL || !read_tail (self, error))
    return NULL;

  self->insert = tc_database_prepare (self->db,
                                      "INSERT INTO events (" TC_JOURNAL_EVENT_COLUMNS
                                      ", raw, hash) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                                      error);
  return self->insert != NULL ? g_steal_pointer (&self) : NULL;
}

void
tc_journal_file_close (TcJournalFile *self)
{
  sqlite3_finalize (self->insert);
  sqlite3_close_v2 (self->db);
  g_free (self);
}

gint64
tc_journal_file_get_last_seq (TcJournalFile *self)
{
  return self->last_seq;
}

static gboolean
insert (TcJournalFile *self, const TcEvent *event, Hash *hash, GError **error)
{
  g_autofree char *details = tc_event_write_details (event);
  Record record = { event->seq,
                    event->time,
                    { tc_event_kind_names[event->kind], event->group, event->user, details },
                    event->raw };

  *hash = chain (hash, &record);

  sqlite3_bind_int64 (self->insert, TC_COLUMN_SEQ + 1, record.seq);
  sqlite3_bind_int64 (self->insert, TC_COLUMN_TIME + 1, record.time);
  for (int column = TC_COLUMN_KIND; column < TC_COLUMN_RAW; column++)
    tc_database_bind_text (self->insert, column + 1, record.texts[column - TC_COLUMN_KIND]);
  tc_database_bind_bytes (self->insert, TC_COLUMN_RAW + 1, record.raw);
  sqlite3_bind_blob (self->insert, TC_COLUMN_HASH + 1, hash->bytes, HASH_SIZE, SQLITE_STATIC);
  return tc_database_step (self->insert, error);
}

gboolean
tc_journal_file_append (TcJournalFile *self, const GPtrArray *events, GError **error)
{
  gboolean ok = tc_database_run (self->db, "BEGIN IMMEDIATE", error);
  gint64 seq = self->last_seq;
  Hash hash = self->last_hash;

  for (guint i = 0; ok && i < events->len; i++)
    {
      const TcEvent *event = events->pdata[i];

      ok = insert (self, event, &hash, error);
      seq = event->seq;
    }

  if (!tc_database_end (self->db, ok, error))
    return FALSE;

  self->last_seq = seq;
  self->last_hash = hash;
  return TRUE;
}

void
tc_journal_file_mark_damaged (const char *path, const GError *damage)
{
  g_autofree char *mark = g_strconcat (path, MARK_SUFFIX, NULL);

  if (g_error_matches (damage, TC_ERROR, TC_ERROR_DAMAGED)
      && !g_file_test (mark, G_FILE_TEST_EXISTS)
      && g_file_set_contents (mark, damage->message, -1, NULL))
    tc_program_say (_ ("The journal is damaged (%s). The next start will set it aside, and keep "
                       "the active alerts."),
                    damage->message);
}

gboolean
tc_journal_file_check_mark (const char *path, GError **error)
{
  g_autofree char *mark = g_strconcat (path, MARK_SUFFIX, NULL);
  g_autofree char *damage = tc_file_read_text (mark, NULL);

  if (damage != NULL)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_DAMAGED, damage);

  return damage == NULL;
}

static char *
name_beside (const char *path, const char *label)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree char *stamp = g_date_time_format (now, "%Y%m%dT%H%M%S.%f");

  return g_strconcat (path, ".", label, "-", stamp, NULL);
}

char *
tc_journal_file_set_aside (const char *path, GError **error)
{
  g_autofree char *aside = name_beside (path, "damaged");
  g_autofree char *mark = g_strconcat (path, MARK_SUFFIX, NULL);
  g_autofree char *mark_aside = g_strconcat (aside, MARK_SUFFIX, NULL);

  if (tc_database_rename (path, aside) && (rename (mark, mark_aside) == 0 || errno == ENOENT))
    return g_steal_pointer (&aside);

  g_set_error (error, TC_ERROR, TC_ERROR_FAILED, _ ("%s is damaged, and cannot be set aside: %s."),
               path, g_strerror (errno));
  return NULL;
}

void
tc_journal_file_rescue (const char *path, const GPtrArray *events)
{
  g_autofree char *other = name_beside (path, "unwritten");
  TcJournalFile *file = tc_journal_file_open (other, NULL);
  gboolean is_written = file != NULL && tc_journal_file_append (file, events, NULL);

  g_clear_pointer (&file, tc_journal_file_close);
  if (is_written)
    tc_program_say (_ ("What the journal would not take is kept in %s."), other);
  else
    tc_database_delete (other);
}

static gboolean
continues_chain (sqlite3_stmt *row, Hash *hash)
{
  g_autoptr (GBytes) raw = tc_database_column_bytes (row, TC_COLUMN_RAW);
  Record record = { sqlite3_column_int64 (row, TC_COLUMN_SEQ),
                    sqlite3_column_int64 (row, TC_COLUMN_TIME), .raw = raw };
  Hash stored = read_hash (row, TC_COLUMN_HASH);

  for (int column = TC_COLUMN_KIND; column < TC_COLUMN_RAW; column++)
    record.texts[column - TC_COLUMN_KIND] = tc_database_column_text (row, column);

  *hash = chain (hash, &record);
  return memcmp (stored.bytes, hash->bytes, HASH_SIZE) == 0;
}

gboolean
tc_journal_file_verify (const char *path, gint64 *out_count, GError **error)
{
  g_autoptr (sqlite3) db = NULL;
  g_autoptr (sqlite3_stmt) rows = NULL;
  Hash hash = { { 0 } };
  int status;

  *out_count = 0;
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return TRUE;

  db = tc_database_open (path, &tc_journal_format, TC_DATABASE_READ, error);
  if (db != NULL)
    rows = tc_database_prepare (
        db, "SELECT " TC_JOURNAL_EVENT_COLUMNS ", raw, hash FROM events ORDER BY seq", error);
  if (rows == NULL)
    return FALSE;

  for (; (status = sqlite3_step (rows)) == SQLITE_ROW; ++*out_count)
    if (!continues_chain (rows, &hash))
      {
        g_set_error (
            error, TC_ERROR, TC_ERROR_DAMAGED,
            _ ("%s: record %lld has been changed, or a record before it has been removed."), path,
            sqlite3_column_int64 (rows, TC_COLUMN_SEQ));
        return FALSE;
      }

  return status == SQLITE_DONE || tc_database_fail (db, error);
}
