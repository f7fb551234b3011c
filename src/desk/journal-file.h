/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/database.h"
#include "desk/event.h"

extern const TcDatabaseFormat tc_journal_format;

/* The journal on disk: an append-only table whose records are chained by SHA-256. Any one thread
 * at a time may use it. docs/journal.md gives the format. */
typedef struct _TcJournalFile TcJournalFile;

typedef void (*TcEventFunc) (const TcEvent *event, gpointer data);

/* Creates the file if need be. There must be no other writer. */
TcJournalFile *tc_journal_file_open (const char *path, GError **error);
void tc_journal_file_close (TcJournalFile *self);

gint64 tc_journal_file_get_last_seq (TcJournalFile *self);

/* Writes all of the TcEvents in one durable commit, or none. */
gboolean tc_journal_file_append (TcJournalFile *self, const GPtrArray *events, GError **error);

/* Renames the journal with its log, untouched. Returns the new path. */
char *tc_journal_file_set_aside (const char *path, GError **error);

/* These two work beside a writer, and take a missing file as an empty journal. */

/* Calls @func for each event in order. The events lack their raw messages. */
gboolean tc_journal_file_replay (const char *path, TcEventFunc func, gpointer data, GError **error);

/* The error names the first record that breaks the chain. */
gboolean tc_journal_file_verify (const char *path, gint64 *out_count, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcJournalFile, tc_journal_file_close)
