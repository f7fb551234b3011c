/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/database.h"
#include "desk/journal/event.h"

/* The journal's SQLite file: writing, verifying, and setting a damaged one aside. */

extern const TcDatabaseFormat tc_journal_format;

/* The journal on disk: an append-only table whose records are chained by SHA-256. Any one thread
 * at a time may use it. docs/journal.md gives the format. */
typedef struct _TcJournalFile TcJournalFile;

typedef enum
{
  TC_COLUMN_SEQ,
  TC_COLUMN_TIME,
  TC_COLUMN_KIND,
  TC_COLUMN_GROUP,
  TC_COLUMN_USER,
  TC_COLUMN_DETAILS,
  TC_COLUMN_RAW,
  TC_COLUMN_HASH
} TcJournalColumn;

#define TC_JOURNAL_EVENT_COLUMNS "seq, time, kind, group_id, user_id, details"

/* Creates the file if need be. There must be no other writer. */
TcJournalFile *tc_journal_file_open (const char *path, GError **error);
void tc_journal_file_close (TcJournalFile *self);

gint64 tc_journal_file_get_last_seq (TcJournalFile *self);

/* Writes all of the TcEvents in one durable commit, or none. */
gboolean tc_journal_file_append (TcJournalFile *self, const GPtrArray *events, GError **error);

/* Notes damage that was found while the desk ran, for the next start to set the journal aside. */
void tc_journal_file_mark_damaged (const char *path, const GError *damage);

/* Fails with the damage that has been noted. */
gboolean tc_journal_file_check_mark (const char *path, GError **error);

/* Renames the journal with its log, untouched. Returns the new path. */
char *tc_journal_file_set_aside (const char *path, GError **error);

/* Puts TcEvents that the journal would not take into a file beside it, if it can, and says so. */
void tc_journal_file_rescue (const char *path, const GPtrArray *events);

/* Works beside a writer, and takes a missing file as an empty journal. The error names the first
 * record that breaks the chain. */
gboolean tc_journal_file_verify (const char *path, gint64 *out_count, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcJournalFile, tc_journal_file_close)
