/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/journal/journal-reader.h"

/* The events of the journal that the room has yet to get. For a worker's thread. */
typedef struct _TcOutbox TcOutbox;

/* From after both @passed_seq and @first_seq. Events from before the desk first reached the room
 * are dated with @first_clock. */
TcOutbox *tc_outbox_new (const char *journal_path, const char *own_id, gint64 passed_seq,
                         gint64 first_seq, GTimeSpan first_clock, GError **error);
void tc_outbox_free (TcOutbox *self);

/* Whether the journal's event at that number is the one that the room has there. It is not if the
 * journal has been put back from a backup. */
gboolean tc_outbox_follows_on (TcOutbox *self, gint64 happened);

/* The last press whose number can only have come from this room. A sign-on after @reported_seq may
 * have been at another copy of it, which numbered afresh whatever it lacked. */
gboolean tc_outbox_find_numbered_seq (TcOutbox *self, gint64 reported_seq, gint64 *out_seq,
                                      GError **error);

/* Reads what is new in the journal, which goes as far as @last_seq at least. */
gboolean tc_outbox_fill (TcOutbox *self, gint64 last_seq, GError **error);

gboolean tc_outbox_is_empty (TcOutbox *self);

/* How far the room should have this journal. */
gint64 tc_outbox_get_passed_seq (TcOutbox *self);

/* Takes out at most @limit events, as a JSON array. */
char *tc_outbox_take_batch (TcOutbox *self, guint limit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcOutbox, tc_outbox_free)
