/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/journal/journal-scan.h"

#include "desk/journal/journal-file.h"
#include "desk/journal/journal-reader.h"

struct _TcInspector
{
  char *path;
  TcWork work;
  GThread *thread;
};

static gpointer
inspect (gpointer data)
{
  TcInspector *self = data;
  g_autoptr (GError) error = NULL;

  tc_reader_inspect (self->path, &self->work, &error);
  tc_journal_file_mark_damaged (self->path, error);
  return NULL;
}

TcInspector *
tc_inspector_start (const TcConfig *config)
{
  TcInspector *self = g_new (TcInspector, 1);

  *self = (TcInspector){ tc_config_get_journal_path (config), { g_cancellable_new () } };
  self->thread = g_thread_new ("inspector", inspect, self);
  return self;
}

void
tc_inspector_free (TcInspector *self)
{
  g_cancellable_cancel (self->work.cancellable);
  g_thread_join (self->thread);
  g_object_unref (self->work.cancellable);
  g_free (self->path);
  g_free (self);
}
