/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/journal/journal.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/data-dir.h"
#include "base/error.h"
#include "base/program.h"
#include "base/text.h"
#include "desk/journal/journal-reader.h"

#define RETRY_INTERVAL G_TIME_SPAN_SECOND
#define STALL_LIMIT G_TIME_SPAN_SECOND
#define CLOSE_LIMIT (3 * G_TIME_SPAN_SECOND)
/* On a fast disk, a flood would be committed two alerts at a time, at several times the cost. */
#define COMMIT_SPACING (3 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  TcEvent *event;
  GQueue held;
  gint64 appended; /* monotonic */
} Unsettled;

/* What would remove the obstacle that the desk met at its start. */
typedef enum
{
  REMEDY_UNKNOWN,
  REMEDY_NONE,
  REMEDY_CLAIM_FOLDER,
  REMEDY_SET_ASIDE
} Remedy;

struct _TcJournal
{
  const TcJournalHandlers *handlers;
  gpointer data;
  GSource *wakeup;
  GThread *writer;

  /* These belong to the main thread. */
  gint64 last_seq;
  gint64 settled_seq;
  GQueue unsettled;
  char *reported_problem;
  gboolean is_stalled;
  GTimeSpan room_clock; /* 0 without a room */
  TcDataDir *claim;     /* the desk's, from closing until the writer has ended */

  /* These belong to the writer's thread. */
  char *path;
  char *obstacle;
  Remedy remedy;
  TcDataDir *data_dir; /* only if the desk could not claim it */
  TcJournalFile *file;

  /* These are shared, under the mutex. */
  GMutex mutex;
  GCond work;
  GCond progress;
  GPtrArray *inbox;
  gint64 written_seq;
  char *problem;
  char *notice; /* that a damaged journal has been set aside */
  gboolean closing;
  gboolean has_ended;
};

/* The backlog is numbered from 1, so it can only ever go into a new journal. */
static Remedy
find_remedy (const char *path)
{
  g_autoptr (GError) error = NULL;

  if (tc_journal_reader_scan (path, NULL, &error))
    tc_journal_file_check_mark (path, &error);
  if (g_error_matches (error, TC_ERROR, TC_ERROR_DAMAGED))
    return REMEDY_SET_ASIDE;

  return g_file_test (path, G_FILE_TEST_EXISTS) ? REMEDY_NONE : REMEDY_CLAIM_FOLDER;
}

static gboolean
remove_obstacle (TcJournal *self)
{
  g_autofree char *folder = g_path_get_dirname (self->path);
  g_autofree char *aside = NULL;

  if (self->remedy == REMEDY_UNKNOWN)
    self->remedy = find_remedy (self->path);

  if (self->remedy == REMEDY_CLAIM_FOLDER)
    {
      self->data_dir = tc_data_dir_claim (folder, NULL);
      if (!g_file_test (self->path, G_FILE_TEST_EXISTS))
        return self->data_dir != NULL;

      self->remedy = REMEDY_NONE;
    }

  if (self->remedy == REMEDY_SET_ASIDE)
    aside = tc_journal_file_set_aside (self->path, NULL);
  if (aside == NULL)
    return FALSE;

  g_mutex_lock (&self->mutex);
  self->notice = g_strdup_printf (
      _ ("The journal was damaged. It has been set aside as %s, and a new one begun."), aside);
  tc_program_say ("%s", self->notice);
  g_mutex_unlock (&self->mutex);
  return TRUE;
}

static gboolean
write_batch (TcJournal *self, const GPtrArray *batch, GError **error)
{
  if (self->obstacle != NULL && remove_obstacle (self))
    g_clear_pointer (&self->obstacle, g_free);

  if (self->obstacle != NULL)
    {
      if (self->remedy == REMEDY_NONE)
        g_set_error (error, TC_ERROR, TC_ERROR_FAILED,
                     _ ("The journal could not be read at the start (%s). Put that right, then "
                        "restart the desk."),
                     self->obstacle);
      else
        g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, self->obstacle);
      return FALSE;
    }

  if (self->file == NULL)
    self->file = tc_journal_file_open (self->path, error);
  if (self->file != NULL && tc_journal_file_append (self->file, batch, error))
    return TRUE;

  tc_journal_file_mark_damaged (self->path, *error);

  /* A connection made while the disk was read-only would stay so. */
  g_clear_pointer (&self->file, tc_journal_file_close);
  return FALSE;
}

static void
journal_clear (gpointer data)
{
  TcJournal *self = data;

  g_source_unref (self->wakeup);
  g_clear_pointer (&self->data_dir, tc_data_dir_release);
  g_clear_pointer (&self->claim, tc_data_dir_release);
  g_free (self->path);
  g_free (self->obstacle);
  g_ptr_array_unref (self->inbox);
  g_mutex_clear (&self->mutex);
  g_cond_clear (&self->work);
  g_cond_clear (&self->progress);
  g_free (self->problem);
  g_free (self->notice);
  g_free (self->reported_problem);
}

/* The owner and the writer each hold a reference, since a stalled writer outlives the owner. */
static void
journal_unref (TcJournal *self)
{
  g_atomic_rc_box_release_full (self, journal_clear);
}

static gpointer
run_writer (gpointer data)
{
  TcJournal *self = data;
  g_autoptr (GPtrArray) batch = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);
  gint64 last_start = 0;
  gboolean closing = FALSE;

  g_mutex_lock (&self->mutex);
  while (!closing)
    {
      gint64 due =
          batch->len > 0 ? g_get_monotonic_time () + RETRY_INTERVAL : last_start + COMMIT_SPACING;
      g_autoptr (GError) error = NULL;

      while (!self->closing && g_cond_wait_until (&self->work, &self->mutex, due))
        continue;
      while (!self->closing && batch->len == 0 && self->inbox->len == 0)
        g_cond_wait (&self->work, &self->mutex);

      last_start = g_get_monotonic_time ();
      closing = self->closing;
      g_ptr_array_extend_and_steal (batch, self->inbox);
      self->inbox = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);
      g_mutex_unlock (&self->mutex);

      if (batch->len > 0 && write_batch (self, batch, &error))
        g_ptr_array_set_size (batch, 0);

      g_mutex_lock (&self->mutex);
      if (self->file != NULL)
        self->written_seq = tc_journal_file_get_last_seq (self->file);
      tc_text_set (&self->problem, error != NULL ? error->message : NULL);
      if (!self->closing)
        g_source_set_ready_time (self->wakeup, 0);
      g_cond_signal (&self->progress);
    }
  g_mutex_unlock (&self->mutex);

  if (batch->len > 0)
    tc_journal_file_rescue (self->path, batch);
  g_clear_pointer (&self->file, tc_journal_file_close);

  g_mutex_lock (&self->mutex);
  self->has_ended = TRUE;
  g_cond_signal (&self->progress);
  g_mutex_unlock (&self->mutex);

  journal_unref (self);
  return NULL;
}

static void
settle_next (TcJournal *self)
{
  g_autofree Unsettled *next = g_queue_pop_head (&self->unsettled);
  g_autoptr (TcEvent) event = next->event;

  self->settled_seq = event->seq;
  self->handlers->settled (event, self->data);
  while (next->held.length > 0)
    self->handlers->released (g_queue_pop_head (&next->held), self->data);
}

/* Arranges to look again when the oldest event has waited too long. */
static void
watch_for_stall (TcJournal *self)
{
  const Unsettled *oldest = g_queue_peek_head (&self->unsettled);

  g_mutex_lock (&self->mutex);
  if (oldest != NULL && g_source_get_ready_time (self->wakeup) != 0)
    g_source_set_ready_time (self->wakeup,
                             self->reported_problem != NULL ? 0 : oldest->appended + STALL_LIMIT);
  g_mutex_unlock (&self->mutex);
}

static gboolean
on_wakeup (GSource *source, GSourceFunc callback, gpointer data)
{
  TcJournal *self = data;
  g_autofree char *problem = NULL;
  g_autofree char *notice = NULL;
  const Unsettled *oldest;
  gint64 written_seq;

  g_mutex_lock (&self->mutex);
  g_source_set_ready_time (source, -1);
  written_seq = self->written_seq;
  problem = g_strdup (self->problem);
  notice = g_steal_pointer (&self->notice);
  g_mutex_unlock (&self->mutex);

  if (notice != NULL)
    tc_journal_append (self, &(TcEvent){ .kind = TC_EVENT_JOURNAL_SET_ASIDE,
                                         .reason = TC_REASON_JOURNAL_DAMAGED,
                                         .text = notice });

  while ((oldest = g_queue_peek_head (&self->unsettled)) != NULL
         && oldest->event->seq <= written_seq)
    settle_next (self);

  self->is_stalled =
      problem == NULL
      && (self->settled_seq > written_seq
          || (oldest != NULL && g_get_monotonic_time () >= oldest->appended + STALL_LIMIT));
  if (self->is_stalled)
    problem = g_strdup (_ ("The disk is not responding."));

  if (g_strcmp0 (problem, self->reported_problem) != 0)
    {
      tc_text_set (&self->reported_problem, problem);
      self->handlers->health_changed (problem, self->data);
    }

  while (problem != NULL && self->unsettled.length > 0)
    settle_next (self);

  watch_for_stall (self);
  return G_SOURCE_CONTINUE;
}

TcJournal *
tc_journal_new (const char *path, gint64 last_seq, const char *obstacle,
                const TcJournalHandlers *handlers, gpointer data)
{
  static GSourceFuncs wakeup_funcs = { .dispatch = on_wakeup };
  TcJournal *self = g_atomic_rc_box_new0 (TcJournal);

  self->handlers = handlers;
  self->data = data;
  self->path = g_strdup (path);
  self->obstacle = g_strdup (obstacle);
  self->remedy = last_seq == 0 ? REMEDY_UNKNOWN : REMEDY_NONE;
  self->last_seq = self->settled_seq = self->written_seq = last_seq;
  self->inbox = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);
  g_mutex_init (&self->mutex);
  g_cond_init (&self->work);
  g_cond_init (&self->progress);

  self->wakeup = g_source_new (&wakeup_funcs, sizeof (GSource));
  g_source_set_callback (self->wakeup, NULL, self, NULL);
  g_source_attach (self->wakeup, NULL);

  self->writer = g_thread_new ("journal", run_writer, g_atomic_rc_box_acquire (self));
  return self;
}

guint
tc_journal_close (TcJournal *self, TcDataDir *data_dir)
{
  gint64 deadline = g_get_monotonic_time () + CLOSE_LIMIT;
  gboolean has_ended;
  guint unwritten;

  g_mutex_lock (&self->mutex);
  self->closing = TRUE;
  g_cond_signal (&self->work);
  while (!self->has_ended && g_cond_wait_until (&self->progress, &self->mutex, deadline))
    continue;
  has_ended = self->has_ended;
  unwritten = (guint) (self->last_seq - self->written_seq);
  g_mutex_unlock (&self->mutex);

  while (self->unsettled.length > 0)
    settle_next (self);

  g_source_destroy (self->wakeup);
  self->claim = data_dir;
  if (has_ended)
    g_thread_join (self->writer);
  else
    g_thread_unref (self->writer);

  journal_unref (self);
  return unwritten;
}

void
tc_journal_set_room_clock (TcJournal *self, GTimeSpan offset)
{
  self->room_clock = offset;
}

gint64
tc_journal_get_last_seq (TcJournal *self)
{
  return self->last_seq;
}

void
tc_journal_append (TcJournal *self, const TcEvent *event)
{
  Unsettled *entry = g_new (Unsettled, 1);

  *entry = (Unsettled){ tc_event_dup (event), G_QUEUE_INIT, g_get_monotonic_time () };
  entry->event->seq = ++self->last_seq;
  entry->event->time = g_get_real_time ();
  if (self->room_clock != 0 && event->room_time == 0)
    entry->event->room_time = tc_clock_now () + self->room_clock
                              - (entry->event->time - tc_event_get_true_time (entry->event));
  g_queue_push_tail (&self->unsettled, entry);

  g_mutex_lock (&self->mutex);
  g_ptr_array_add (self->inbox, tc_event_ref (entry->event));
  if (self->inbox->len == 1)
    g_cond_signal (&self->work);
  g_mutex_unlock (&self->mutex);

  if (self->unsettled.length == 1)
    watch_for_stall (self);
}

void
tc_journal_append_now (TcJournal *self, const TcEvent *event)
{
  gint64 deadline;

  tc_journal_append (self, event);
  deadline = g_get_monotonic_time () + STALL_LIMIT;

  g_mutex_lock (&self->mutex);
  while (self->written_seq < self->last_seq && self->problem == NULL
         && g_cond_wait_until (&self->progress, &self->mutex, deadline))
    continue;
  g_mutex_unlock (&self->mutex);

  on_wakeup (self->wakeup, NULL, self);
}

gboolean
tc_journal_is_stalled (TcJournal *self)
{
  return self->is_stalled;
}

void
tc_journal_hold (TcJournal *self, gpointer held)
{
  Unsettled *newest = g_queue_peek_tail (&self->unsettled);

  if (newest != NULL)
    g_queue_push_tail (&newest->held, held);
  else
    self->handlers->released (held, self->data);
}

void
tc_journal_foreach_unsettled (TcJournal *self, TcEventFunc func, gpointer data)
{
  for (const GList *l = self->unsettled.head; l != NULL; l = l->next)
    func (((const Unsettled *) l->data)->event, data);
}
