/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/room/outbox.h"

#include "desk/room/rows.h"

struct _TcOutbox
{
  TcJournalReader *reader;
  char *own_id;
  GTimeSpan first_clock;
  gint64 passed_seq;
  gint64 read_seq;
  GQueue events;
  GHashTable *numbers; /* the seq of a press that is waiting → its TC_EVENT_NUMBERED */
};

static gint64
get_happened (TcOutbox *self, const TcEvent *event)
{
  return event->room_time != 0 ? event->room_time
                               : tc_event_get_true_time (event) + self->first_clock;
}

gboolean
tc_outbox_follows_on (TcOutbox *self, gint64 happened)
{
  gboolean has_raw = FALSE;
  g_autoptr (TcEvent) event =
      tc_journal_reader_get_event (self->reader, self->read_seq, &has_raw, NULL);

  return event != NULL && get_happened (self, event) == happened;
}

static void
take_sign_on (const TcEvent *event, gboolean has_raw, gpointer data)
{
  gint64 *numbered_seq = data;

  if (event->kind == TC_EVENT_ROOM && event->link == TC_LINK_READY)
    *numbered_seq = MIN (*numbered_seq, event->shown);
}

gboolean
tc_outbox_find_numbered_seq (TcOutbox *self, gint64 reported_seq, gint64 *out_seq, GError **error)
{
  *out_seq = self->passed_seq;
  return self->passed_seq == 0
         || tc_journal_reader_replay (self->reader, reported_seq, take_sign_on, out_seq, NULL,
                                      error);
}

/* A press that is waiting and has a number already is one that the room has lost. */
static void
take_event (const TcEvent *event, gboolean has_raw, gpointer data)
{
  TcOutbox *self = data;
  const TcEvent *oldest = g_queue_peek_head (&self->events);

  self->read_seq = event->seq;
  if (event->kind == TC_EVENT_NUMBERED && oldest != NULL && event->shown >= oldest->seq)
    g_hash_table_replace (self->numbers, (gpointer) &event->shown,
                          tc_event_ref ((TcEvent *) event));
  else if (tc_row_is_shared (event, self->own_id))
    g_queue_push_tail (&self->events, tc_event_ref ((TcEvent *) event));
}

gboolean
tc_outbox_fill (TcOutbox *self, gint64 last_seq, GError **error)
{
  return self->read_seq >= last_seq
         || tc_journal_reader_replay (self->reader, self->read_seq, take_event, self, NULL, error);
}

gboolean
tc_outbox_is_empty (TcOutbox *self)
{
  return self->events.length == 0;
}

gint64
tc_outbox_get_passed_seq (TcOutbox *self)
{
  return self->passed_seq;
}

char *
tc_outbox_take_batch (TcOutbox *self, guint limit)
{
  GString *batch = g_string_new ("[");

  for (guint i = 0; i < limit && !tc_outbox_is_empty (self); i++)
    {
      g_autoptr (TcEvent) event = g_queue_pop_head (&self->events);
      g_autofree char *row =
          tc_row_write (event, get_happened (self, event),
                        g_hash_table_lookup (self->numbers, &event->seq), self->own_id);

      self->passed_seq = event->seq;
      g_hash_table_remove (self->numbers, &event->seq);
      g_string_append_printf (batch, "%s%s", i > 0 ? "," : "", row);
    }

  return g_string_free (g_string_append_c (batch, ']'), FALSE);
}

TcOutbox *
tc_outbox_new (const char *journal_path, const char *own_id, gint64 passed_seq, gint64 first_seq,
               GTimeSpan first_clock, GError **error)
{
  TcJournalReader *reader = tc_journal_reader_open (journal_path, error);
  TcOutbox *self;

  if (reader == NULL)
    return NULL;

  self = g_new (TcOutbox, 1);
  *self = (TcOutbox){ .reader = reader,
                      .own_id = g_strdup (own_id),
                      .first_clock = first_clock,
                      .passed_seq = passed_seq,
                      .read_seq = MAX (passed_seq, first_seq),
                      .numbers = g_hash_table_new_full (g_int64_hash, g_int64_equal, NULL,
                                                        (GDestroyNotify) tc_event_unref) };
  return self;
}

void
tc_outbox_free (TcOutbox *self)
{
  tc_journal_reader_close (self->reader);
  g_queue_clear_full (&self->events, (GDestroyNotify) tc_event_unref);
  g_hash_table_unref (self->numbers);
  g_free (self->own_id);
  g_free (self);
}
