/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/job-progress.h"
#include "desk/journal/event.h"

/* A read-only connection to a journal, which works beside its writer. A missing file is an empty
 * journal. Any one thread at a time may use it. */
typedef struct _TcReader TcReader;

/* The event lacks its raw message, which is large and seldom wanted. */
typedef void (*TcReaderFunc) (const TcEvent *event, gboolean has_raw, gpointer data);

TcReader *tc_reader_open (const char *path, GError **error);
void tc_reader_close (TcReader *self);

/* Calls @func for each event after number @after, in order. It reads on past a bad record, and
 * fails at the end. @work may be NULL. */
gboolean tc_reader_replay (TcReader *self, gint64 after, TcReaderFunc func, gpointer data,
                           TcWork *work, GError **error);

/* Whether every record of the journal at @path can be read. */
gboolean tc_reader_inspect (const char *path, TcWork *work, GError **error);

TcEvent *tc_reader_get_event (TcReader *self, gint64 seq, gboolean *out_has_raw, GError **error);
GBytes *tc_reader_get_raw (TcReader *self, gint64 seq, GError **error);

/* In hexadecimal, or NULL if there is no such record. */
char *tc_reader_get_hash (TcReader *self, gint64 seq);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcReader, tc_reader_close)
