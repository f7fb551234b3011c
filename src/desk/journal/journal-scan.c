/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/journal/journal-scan.h"

#include "desk/journal/journal-file.h"
#include "desk/journal/journal-reader.h"

struct _TcJournalScan
{
  char *path;
  TcJobProgress progress;
  GThread *thread;
};

static gpointer
inspect (gpointer data)
{
  TcJournalScan *self = data;
  g_autoptr (GError) error = NULL;

  tc_journal_reader_scan (self->path, &self->progress, &error);
  tc_journal_file_mark_damaged (self->path, error);
  return NULL;
}

TcJournalScan *
tc_journal_scan_start (const TcConfig *config)
{
  TcJournalScan *self = g_new (TcJournalScan, 1);

  *self = (TcJournalScan){ tc_config_get_journal_path (config), { g_cancellable_new () } };
  self->thread = g_thread_new ("scan", inspect, self);
  return self;
}

void
tc_journal_scan_free (TcJournalScan *self)
{
  g_cancellable_cancel (self->progress.cancellable);
  g_thread_join (self->thread);
  g_object_unref (self->progress.cancellable);
  g_free (self->path);
  g_free (self);
}
