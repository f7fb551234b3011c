/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/job-progress.h"
#include "desk/journal/event.h"

/* A read-only connection to a journal, which works beside its writer. A missing file is an empty
 * journal. Any one thread at a time may use it. */
typedef struct _TcJournalReader TcJournalReader;

/* The event lacks its raw message, which is large and seldom wanted. */
typedef void (*TcJournalReaderFunc) (const TcEvent *event, gboolean has_raw, gpointer data);

TcJournalReader *tc_journal_reader_open (const char *path, GError **error);
void tc_journal_reader_close (TcJournalReader *self);

/* Calls @func for each event after number @after, in order. It reads on past a bad record, and
 * fails at the end. @progress may be NULL. */
gboolean tc_journal_reader_replay (TcJournalReader *self, gint64 after, TcJournalReaderFunc func,
                                   gpointer data, TcJobProgress *progress, GError **error);

/* Likewise, as far as number @until. */
gboolean tc_journal_reader_replay_part (TcJournalReader *self, gint64 after, gint64 until,
                                        TcJournalReaderFunc func, gpointer data, GError **error);

/* Whether every record of the journal at @path can be read. */
gboolean tc_journal_reader_scan (const char *path, TcJobProgress *progress, GError **error);

TcEvent *tc_journal_reader_get_event (TcJournalReader *self, gint64 seq, gboolean *out_has_raw,
                                      GError **error);
GBytes *tc_journal_reader_get_raw (TcJournalReader *self, gint64 seq, GError **error);

/* In hexadecimal, or NULL if there is no such record. */
char *tc_journal_reader_get_hash (TcJournalReader *self, gint64 seq);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcJournalReader, tc_journal_reader_close)
