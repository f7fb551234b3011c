/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/history.h"

#include "base/error.h"

/* A flood of events is shown in steps of this length. */
#define CHANGE_INTERVAL_MS 300

struct _TcHistory
{
  GObject parent_instance;

  TcDesk *desk;
  gboolean is_exercise;
  TcWorker *worker;
  GQueue queries; /* the first is running */
  gboolean failed;
  gboolean has_news;
  guint change_timer;

  /* These belong to the worker's thread. */
  TcJobProgress progress;
  TcArchive *archive;
  TcArchiveKind kind;
};

G_DEFINE_FINAL_TYPE (TcHistory, tc_history, G_TYPE_OBJECT)

typedef struct
{
  TcHistory *history;
  TcHistoryQueryFunc func; /* NULL only to catch up, as is @done */
  TcWorkDoneFunc done;
  gpointer data;
  gint64 last_seq;
  GPtrArray *unwritten;
  char *obstacle;
} Query;

static guint changed_signal;

static gboolean
is_cancellation (const GError *error)
{
  return g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static gboolean
try_query (Query *query, GError **error)
{
  TcHistory *self = query->history;

  if (self->archive == NULL)
    self->archive = tc_archive_open (tc_desk_get_config (self->desk), self->kind, error);
  if (self->archive == NULL)
    return FALSE;

  if (tc_archive_get_last_seq (self->archive) < query->last_seq
      && !tc_archive_catch_up (self->archive, query->unwritten, &self->progress, error))
    {
      g_clear_pointer (&self->archive, tc_archive_free);
      return FALSE;
    }

  return query->func == NULL || query->func (self->archive, query->data, error);
}

/* The kept index may be damaged, or on a disk that is full. This run then does without it. */
static gboolean
run_query (gpointer data, GError **error)
{
  const Query *query = data;
  TcHistory *self = query->history;
  g_autoptr (GError) cause = NULL;

  if (query->obstacle != NULL)
    {
      g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, query->obstacle);
      return FALSE;
    }

  if (try_query (data, &cause))
    return TRUE;

  if (self->kind == TC_ARCHIVE_TEMPORARY || is_cancellation (cause))
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }

  g_clear_pointer (&self->archive, tc_archive_free);
  tc_archive_delete_kept (tc_desk_get_config (self->desk));
  self->kind = TC_ARCHIVE_TEMPORARY;
  return try_query (data, error);
}

static void start_next (TcHistory *self);

static void
on_query_done (gpointer data, const GError *error)
{
  g_autofree Query *query = data;
  g_autoptr (TcHistory) self = query->history;

  self->failed = error != NULL && !is_cancellation (error);
  g_ptr_array_unref (query->unwritten);
  g_free (query->obstacle);
  g_queue_pop_head (&self->queries);
  start_next (self);

  if (query->done != NULL)
    query->done (query->data, error);
}

static void
start_next (TcHistory *self)
{
  Query *query = g_queue_peek_head (&self->queries);

  if (query == NULL)
    return;

  query->last_seq = tc_board_get_last_seq (tc_desk_get_board (self->desk));
  query->unwritten = tc_desk_copy_unwritten (self->desk);
  query->obstacle = g_strdup (tc_desk_check_history (self->desk));
  tc_worker_run (self->worker, run_query, on_query_done, query);
}

void
tc_history_query (TcHistory *self, TcHistoryQueryFunc func, TcWorkDoneFunc done, gpointer data)
{
  Query *query = g_new (Query, 1);

  *query = (Query){ g_object_ref (self), func, done, data };
  g_queue_push_tail (&self->queries, query);
  if (self->queries.length == 1)
    start_next (self);
}

typedef struct
{
  gint64 id;
  TcFoundFunc func;
  gpointer data;
  TcRecord *record;
} Lookup;

static gboolean
look_up (TcArchive *archive, gpointer data, GError **error)
{
  Lookup *lookup = data;
  g_autoptr (TcRecord) record = tc_index_find (tc_archive_get_index (archive), lookup->id, error);

  if (record == NULL || !tc_archive_complete (archive, record, error))
    return *error == NULL;

  lookup->record = g_steal_pointer (&record);
  return TRUE;
}

static void
on_looked_up (gpointer data, const GError *error)
{
  g_autofree Lookup *lookup = data;
  g_autoptr (TcRecord) record = lookup->record;

  lookup->func (record, error, lookup->data);
}

void
tc_history_find (TcHistory *self, gint64 id, TcFoundFunc func, gpointer data)
{
  Lookup *lookup = g_new (Lookup, 1);

  *lookup = (Lookup){ id, func, data };
  tc_history_query (self, look_up, on_looked_up, lookup);
}

/* A journal that cannot be read is tried again when somebody wants it, and not whenever the desk is
 * idle. */
static void
on_desk_idle (TcHistory *self)
{
  if (self->queries.length == 0 && !self->failed)
    tc_history_query (self, NULL, NULL, NULL);
}

static gboolean
tell_news (gpointer data)
{
  TcHistory *self = data;

  self->change_timer = self->has_news ? g_timeout_add (CHANGE_INTERVAL_MS, tell_news, self) : 0;
  if (self->has_news)
    {
      self->has_news = FALSE;
      g_signal_emit (self, changed_signal, 0);
    }

  return G_SOURCE_REMOVE;
}

static void
on_board_changed (TcHistory *self, const TcChange *change)
{
  self->has_news = TRUE;
  if (self->change_timer == 0)
    tell_news (self);
}

TcHistory *
tc_history_new (TcDesk *desk, gboolean is_exercise)
{
  TcHistory *self = g_object_new (TC_TYPE_HISTORY, NULL);

  self->desk = g_object_ref (desk);
  self->is_exercise = is_exercise;
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "idle", G_CALLBACK (on_desk_idle), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "stopped", G_CALLBACK (g_cancellable_cancel),
                           self->progress.cancellable, G_CONNECT_SWAPPED);
  return self;
}

TcDesk *
tc_history_get_desk (TcHistory *self)
{
  return self->desk;
}

gboolean
tc_history_is_exercise (TcHistory *self)
{
  return self->is_exercise;
}

static void
tc_history_finalize (GObject *object)
{
  TcHistory *self = TC_HISTORY (object);

  g_clear_handle_id (&self->change_timer, g_source_remove);
  tc_worker_free (self->worker);
  g_clear_pointer (&self->archive, tc_archive_free);
  g_object_unref (self->progress.cancellable);
  g_object_unref (self->desk);

  G_OBJECT_CLASS (tc_history_parent_class)->finalize (object);
}

static void
tc_history_class_init (TcHistoryClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_history_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_HISTORY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
tc_history_init (TcHistory *self)
{
  self->worker = tc_worker_new ();
  self->progress.cancellable = g_cancellable_new ();
}
