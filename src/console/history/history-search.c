/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/history-search.h"

#include "base/text.h"

#define FIRST_PAGE 40
#define PARTIES_AT_ONCE 200

/* A round is one query for each of these. */
typedef enum
{
  STAGE_IDLE,
  STAGE_LISTING,
  STAGE_COUNTING,
  STAGE_NAMING
} Stage;

struct _TcHistorySearch
{
  GObject parent_instance;

  TcHistory *history;
  TcFilter filter;
  guint limit;
  gboolean is_current;
  gboolean wants_round;
  GListStore *records;
  gboolean has_any;
  char *problem;
  TcStatistics *statistics;

  /* These belong to the worker while a query runs. */
  Stage stage;
  GCancellable *cancellable;
  TcFilter asked_filter;
  guint asked_limit;
  gint64 last_party;
  GPtrArray *found;
  gboolean found_any;
  TcStatistics *counted;
  GArray *parties;
};

G_DEFINE_FINAL_TYPE (TcHistorySearch, tc_history_search, G_TYPE_OBJECT)

static guint listed_signal;
static guint counted_signal;
static guint parties_signal;

static gboolean
answer (TcArchive *archive, gpointer data, GError **error)
{
  TcHistorySearch *self = data;
  TcIndex *index = tc_archive_get_index (archive);
  g_autoptr (GPtrArray) newest = NULL;
  g_autoptr (GArray) samples = NULL;

  switch (self->stage)
    {
    case STAGE_LISTING:
      newest = tc_index_list_newest (index, &TC_FILTER_ALL, 1, error);
      self->found_any = newest != NULL && newest->len > 0;
      if (newest != NULL)
        self->found = tc_index_list_newest (index, &self->asked_filter, self->asked_limit, error);
      return self->found != NULL;
    case STAGE_COUNTING:
      samples = tc_index_list_samples (index, &self->asked_filter, self->cancellable, error);
      self->counted = samples != NULL ? tc_statistics_new (samples) : NULL;
      return samples != NULL;
    default:
      self->parties = tc_index_list_parties (index, self->last_party, PARTIES_AT_ONCE, error);
      return self->parties != NULL;
    }
}

/* Rows that stay keep their objects, and so the list its place and its focus. */
static void
merge (GListStore *store, const GPtrArray *found)
{
  guint next = 0;

  while (next < found->len)
    {
      g_autoptr (TcRecord) old = g_list_model_get_item (G_LIST_MODEL (store), next);
      guint end = next;

      while (end < found->len
             && (old == NULL || TC_RECORD (found->pdata[end])->state->id > old->state->id))
        end++;

      if (end > next)
        g_list_store_splice (store, next, 0, found->pdata + next, end - next);
      else if (TC_RECORD (found->pdata[next])->state->id == old->state->id)
        tc_record_become (old, found->pdata[end++]);
      else
        g_list_store_remove (store, next);

      next = end;
    }

  g_list_store_splice (store, next, g_list_model_get_n_items (G_LIST_MODEL (store)) - next, NULL,
                       0);
}

static void
show_list (TcHistorySearch *self, const GPtrArray *found, const GError *error)
{
  if (error != NULL)
    g_list_store_remove_all (self->records);
  else if (self->is_current)
    merge (self->records, found);
  else
    g_list_store_splice (self->records, 0, g_list_model_get_n_items (G_LIST_MODEL (self->records)),
                         found->pdata, found->len);

  self->is_current = TRUE;
  self->has_any = error == NULL && self->found_any;
  tc_text_set (&self->problem, error != NULL ? error->message : NULL);
  g_signal_emit (self, listed_signal, 0);
}

static void on_answered (gpointer data, const GError *error);

static void
ask (TcHistorySearch *self, Stage stage)
{
  if (stage == STAGE_IDLE && self->wants_round)
    stage = STAGE_LISTING;

  if (stage == STAGE_LISTING)
    {
      self->wants_round = FALSE;
      self->asked_limit = self->limit;
      tc_filter_clear (&self->asked_filter);
      self->asked_filter = tc_filter_copy (&self->filter);
      g_cancellable_reset (self->cancellable);
    }

  self->stage = stage;
  if (stage != STAGE_IDLE)
    tc_history_query (self->history, answer, on_answered, g_object_ref (self));
}

static void
on_answered (gpointer data, const GError *error)
{
  g_autoptr (TcHistorySearch) self = data;
  g_autoptr (GPtrArray) found = g_steal_pointer (&self->found);
  g_autoptr (TcStatistics) counted = g_steal_pointer (&self->counted);
  g_autoptr (GArray) parties = g_steal_pointer (&self->parties);
  Stage next = STAGE_IDLE;

  if (g_cancellable_is_cancelled (self->cancellable))
    next = STAGE_LISTING;
  else if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    self->wants_round = FALSE; /* the desk has stopped */
  else if (error != NULL || self->stage == STAGE_LISTING)
    {
      show_list (self, found, error);
      next = error == NULL ? STAGE_COUNTING : STAGE_IDLE;
    }
  else if (self->stage == STAGE_COUNTING)
    {
      G_GNUC_UNUSED g_autoptr (TcStatistics) previous = self->statistics;

      self->statistics = g_steal_pointer (&counted);
      g_signal_emit (self, counted_signal, 0);
      next = STAGE_NAMING;
    }
  else if (parties->len > 0)
    {
      self->last_party = g_array_index (parties, TcParty, parties->len - 1).number;
      g_signal_emit (self, parties_signal, 0, parties);
      next = self->wants_round ? STAGE_IDLE : STAGE_NAMING;
    }

  ask (self, next);
}

void
tc_history_search_refresh (TcHistorySearch *self)
{
  self->wants_round = TRUE;
  if (self->stage == STAGE_IDLE)
    ask (self, STAGE_LISTING);
}

void
tc_history_search_set_filter (TcHistorySearch *self, TcFilter filter)
{
  tc_filter_clear (&self->filter);
  self->filter = filter;
  self->limit = FIRST_PAGE;
  self->is_current = FALSE;
  g_cancellable_cancel (self->cancellable);
  tc_history_search_refresh (self);
}

void
tc_history_search_extend (TcHistorySearch *self)
{
  if (!self->is_current || g_list_model_get_n_items (G_LIST_MODEL (self->records)) < self->limit)
    return;

  self->limit *= 2;
  tc_history_search_refresh (self);
}

TcHistorySearch *
tc_history_search_new (TcHistory *history)
{
  TcHistorySearch *self = g_object_new (TC_TYPE_HISTORY_SEARCH, NULL);

  self->history = g_object_ref (history);
  return self;
}

const TcFilter *
tc_history_search_get_filter (TcHistorySearch *self)
{
  return &self->filter;
}

GListModel *
tc_history_search_get_records (TcHistorySearch *self)
{
  return G_LIST_MODEL (self->records);
}

gboolean
tc_history_search_is_current (TcHistorySearch *self)
{
  return self->is_current;
}

gboolean
tc_history_search_has_any (TcHistorySearch *self)
{
  return self->has_any;
}

const char *
tc_history_search_get_problem (TcHistorySearch *self)
{
  return self->problem;
}

const TcStatistics *
tc_history_search_get_statistics (TcHistorySearch *self)
{
  return self->statistics;
}

static void
tc_history_search_finalize (GObject *object)
{
  TcHistorySearch *self = TC_HISTORY_SEARCH (object);

  g_clear_pointer (&self->statistics, tc_statistics_free);
  tc_filter_clear (&self->asked_filter);
  tc_filter_clear (&self->filter);
  g_object_unref (self->cancellable);
  g_object_unref (self->records);
  g_object_unref (self->history);
  g_free (self->problem);

  G_OBJECT_CLASS (tc_history_search_parent_class)->finalize (object);
}

static void
tc_history_search_class_init (TcHistorySearchClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_history_search_finalize;

  listed_signal = g_signal_new ("listed", TC_TYPE_HISTORY_SEARCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
  counted_signal = g_signal_new ("counted", TC_TYPE_HISTORY_SEARCH, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
  parties_signal = g_signal_new ("parties", TC_TYPE_HISTORY_SEARCH, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void
tc_history_search_init (TcHistorySearch *self)
{
  self->filter = TC_FILTER_ALL;
  self->limit = FIRST_PAGE;
  self->records = g_list_store_new (TC_TYPE_RECORD);
  self->cancellable = g_cancellable_new ();
}
