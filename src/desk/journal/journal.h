/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/data-dir.h"
#include "desk/journal/journal-file.h"

/* Writes events off the main thread, in groups, and hands them back in order. An event comes back
 * once it is on disk or, if the disk fails or hangs, within a second all the same: it then stays
 * in a backlog until it can be written. */
typedef struct _TcJournal TcJournal;

typedef struct
{
  void (*settled) (const TcEvent *event, gpointer data);
  void (*released) (gpointer held, gpointer data);
  /* @problem is NULL when the backlog has been written. */
  void (*health_changed) (const char *problem, gpointer data);
} TcJournalHandlers;

/* Goes on from @last_seq in the file at @path, which it opens as soon as it can. With an @obstacle,
 * it gives that as its problem, until it can claim the folder or set the damaged file aside. */
TcJournal *tc_journal_new (const char *path, gint64 last_seq, const char *obstacle,
                           const TcJournalHandlers *handlers, gpointer data);

/* Settles what is left, and returns how many events are not written. It waits three seconds at
 * most. It takes @data_dir, which may be NULL, and releases that only when it has stopped writing.
 */
guint tc_journal_close (TcJournal *self, TcDataDir *data_dir);

/* Whether a write has been under way for too long, as against having failed. */
gboolean tc_journal_is_stalled (TcJournal *self);

/* From now on, events also get the time on the room's clock, which is so far ahead of
 * tc_clock_now(). */
void tc_journal_set_room_clock (TcJournal *self, GTimeSpan offset);

/* The number of the last event appended. */
gint64 tc_journal_get_last_seq (TcJournal *self);

/* Gives @event its number and time. */
void tc_journal_append (TcJournal *self, const TcEvent *event);

/* Likewise, and returns when it has come back. */
void tc_journal_append_now (TcJournal *self, const TcEvent *event);

/* Releases @held once every event so far has come back, which may be at once. */
void tc_journal_hold (TcJournal *self, gpointer held);

/* Calls @func for each event that has yet to come back, oldest first. */
typedef void (*TcEventFunc) (const TcEvent *event, gpointer data);
void tc_journal_foreach_unsettled (TcJournal *self, TcEventFunc func, gpointer data);
