/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history.h"

#include "base/text.h"
#include "console/background.h"
#include "record/filter.h"

struct _TcHistory
{
  GObject parent_instance;

  TcDesk *desk;
  gboolean is_exercise;
  TcArchive *archive;
  char *problem;
  GPtrArray *unwritten;

  gboolean loading;
  TcWork work;
  TcArchive *loaded;    /* the thread's */
  GPtrArray *meanwhile; /* TcEvents that the thread may have missed */
};

G_DEFINE_FINAL_TYPE (TcHistory, tc_history, G_TYPE_OBJECT)

static guint changed_signal;

static void
on_board_changed (TcHistory *self, const TcChange *change)
{
  if (tc_desk_get_journal_problem (self->desk) != NULL)
    g_ptr_array_add (self->unwritten, tc_event_dup (change->event));
  else
    g_ptr_array_set_size (self->unwritten, 0);

  if (self->loading)
    g_ptr_array_add (self->meanwhile, tc_event_dup (change->event));

  if (self->archive != NULL)
    {
      tc_archive_apply (self->archive, change->event);
      g_signal_emit (self, changed_signal, 0);
    }
}

static gboolean
load (gpointer data, GError **error)
{
  TcHistory *self = data;
  g_autoptr (GPtrArray) records = NULL;

  self->loaded = tc_archive_load (tc_desk_get_config (self->desk), &self->work, error);
  if (self->loaded == NULL)
    return FALSE;

  records = tc_filter_select (&TC_FILTER_ALL, self->loaded);
  for (guint i = 0; i < records->len; i++)
    tc_filter_index (records->pdata[i]);

  return TRUE;
}

static void
on_loaded (gpointer data, const GError *error)
{
  g_autoptr (TcHistory) self = data;

  self->loading = FALSE;
  self->archive = g_steal_pointer (&self->loaded);
  tc_text_set (&self->problem, error != NULL ? error->message : NULL);

  for (guint i = 0; self->archive != NULL && i < self->meanwhile->len; i++)
    tc_archive_apply (self->archive, self->meanwhile->pdata[i]);
  g_clear_pointer (&self->meanwhile, g_ptr_array_unref);

  g_signal_emit (self, changed_signal, 0);
}

void
tc_history_load (TcHistory *self)
{
  if (self->archive != NULL || self->loading)
    return;

  self->loading = TRUE;
  self->meanwhile = tc_history_copy_unwritten (self);
  g_clear_pointer (&self->problem, g_free);
  tc_background_run (load, on_loaded, g_object_ref (self));
}

TcHistory *
tc_history_new (TcDesk *desk, gboolean is_exercise)
{
  TcHistory *self = g_object_new (TC_TYPE_HISTORY, NULL);

  self->desk = g_object_ref (desk);
  self->is_exercise = is_exercise;
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "stopped", G_CALLBACK (g_cancellable_cancel),
                           self->work.cancellable, G_CONNECT_SWAPPED);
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

TcArchive *
tc_history_get_archive (TcHistory *self)
{
  return self->archive;
}

const char *
tc_history_get_problem (TcHistory *self)
{
  return self->problem;
}

GPtrArray *
tc_history_copy_unwritten (TcHistory *self)
{
  GPtrArray *copy = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);

  for (guint i = 0; i < self->unwritten->len; i++)
    g_ptr_array_add (copy, tc_event_ref (self->unwritten->pdata[i]));

  return copy;
}

static void
tc_history_finalize (GObject *object)
{
  TcHistory *self = TC_HISTORY (object);

  g_clear_pointer (&self->archive, tc_archive_free);
  g_ptr_array_unref (self->unwritten);
  g_object_unref (self->work.cancellable);
  g_object_unref (self->desk);
  g_free (self->problem);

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
  self->unwritten = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_event_unref);
  self->work.cancellable = g_cancellable_new ();
}
