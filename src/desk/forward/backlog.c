/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/backlog.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "desk/board/checkpoint.h"

/* One read ends with the first step that makes a message, and soon enough for the desk to close. */
#define EVENTS_A_STEP 500
#define STEPS_A_READ 20

struct _TcForwardBacklog
{
  const TcConfig *config;
  const TcForwardSetup *setup;
  TcForwardCursor start;
  gboolean has_start;

  TcJournalReader *reader;
  gboolean goes_by_time; /* the journal is not the one that the start is of */
  TcBoard *board;
  gint64 read_seq;
  GQueue *messages; /* during a read */
};

static void
on_board_changed (TcForwardBacklog *self, const TcChange *change)
{
  if (self->goes_by_time ? change->event->time > self->start.time
                         : change->event->seq > self->start.seq)
    tc_forward_messages_add (self->messages, self->setup, change);
}

static void
on_replayed (const TcEvent *event, gboolean has_raw, gpointer data)
{
  TcForwardBacklog *self = data;

  self->read_seq = event->seq;
  tc_board_apply (self->board, event);
}

/* 0 if there is no such event. */
static gint64
find_time (TcForwardBacklog *self, gint64 seq)
{
  gboolean has_raw = FALSE;
  g_autoptr (TcEvent) event = tc_journal_reader_get_event (self->reader, seq, &has_raw, NULL);

  return event != NULL ? event->time : 0;
}

/* The desk's checkpoint is of use only if it is from before the first message. */
static void
make_board (TcForwardBacklog *self)
{
  self->board = self->goes_by_time ? NULL : tc_checkpoint_restore (self->config, self->reader);
  if (self->board != NULL && tc_board_get_last_seq (self->board) > self->start.seq)
    g_clear_object (&self->board);
  if (self->board == NULL)
    self->board = tc_board_new (&self->config->account);

  self->read_seq = tc_board_get_last_seq (self->board);
  g_signal_connect_swapped (self->board, "changed", G_CALLBACK (on_board_changed), self);
}

static gboolean
open_journal (TcForwardBacklog *self, gint64 until, GError **error)
{
  g_autofree char *path = tc_config_get_journal_path (self->config);

  self->reader = tc_journal_reader_open (path, error);
  if (self->reader == NULL)
    return FALSE;

  if (!self->has_start)
    self->start = (TcForwardCursor){ until, find_time (self, until) };
  self->has_start = TRUE;

  /* It has been set aside, put back from a backup, or has lost what could not be written. */
  self->goes_by_time = find_time (self, self->start.seq) != self->start.time;
  self->read_seq = self->goes_by_time ? 0 : self->start.seq;
  return TRUE;
}

/* A record that cannot be read is passed over, as it is on the desk's own board. */
static gboolean
read_step (TcForwardBacklog *self, gint64 until, GError **error)
{
  gint64 end = MIN (self->read_seq + EVENTS_A_STEP, until);
  g_autoptr (GError) cause = NULL;

  if (!tc_journal_reader_replay_part (self->reader, self->read_seq, end, on_replayed, self, &cause)
      && !g_error_matches (cause, TC_ERROR, TC_ERROR_DAMAGED))
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }

  self->read_seq = end;
  return TRUE;
}

gboolean
tc_forward_backlog_read (TcForwardBacklog *self, gint64 until, GQueue *messages, GError **error)
{
  g_autofree char *last = NULL;

  if (!self->has_start)
    self->has_start = tc_forward_cursor_load (self->config, self->setup, &self->start);
  if (until == 0)
    return TRUE;
  if (self->reader == NULL && !open_journal (self, until, error))
    return FALSE;
  if (self->read_seq >= until)
    return TRUE;

  last = tc_journal_reader_get_hash (self->reader, until);
  if (last == NULL)
    return tc_error_set (error, TC_ERROR_FAILED,
                         _ ("What is waiting cannot be read from the journal."));

  if (self->board == NULL)
    make_board (self);

  self->messages = messages;
  for (guint i = 0; i < STEPS_A_READ && self->read_seq < until && messages->length == 0; i++)
    if (!read_step (self, until, error))
      return FALSE;

  return TRUE;
}

TcForwardCursor
tc_forward_backlog_get_start (TcForwardBacklog *self)
{
  return self->start;
}

gboolean
tc_forward_backlog_has_reached (TcForwardBacklog *self, gint64 seq)
{
  return self->read_seq >= seq;
}

TcForwardBacklog *
tc_forward_backlog_new (const TcConfig *config, const TcForwardSetup *setup,
                        const TcForwardCursor *start)
{
  TcForwardBacklog *self = g_new (TcForwardBacklog, 1);

  *self = (TcForwardBacklog){ .config = config, .setup = setup, .has_start = start != NULL };
  if (start != NULL)
    self->start = *start;
  return self;
}

void
tc_forward_backlog_free (TcForwardBacklog *self)
{
  g_clear_pointer (&self->reader, tc_journal_reader_close);
  g_clear_object (&self->board);
  g_free (self);
}
