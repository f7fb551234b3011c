/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/journal/journal-scan.h"

#include "base/worker.h"
#include "desk/journal/journal-file.h"
#include "desk/journal/journal-reader.h"

typedef struct
{
  char *path;
  TcJobProgress progress;
} Scan;

static gboolean
run_scan (gpointer data, GError **error)
{
  Scan *scan = data;

  if (tc_journal_reader_scan (scan->path, &scan->progress, error))
    return TRUE;

  tc_journal_file_mark_damaged (scan->path, *error);
  return FALSE;
}

static void
on_scanned (gpointer data, const GError *error)
{
  g_autofree Scan *scan = data;

  g_object_unref (scan->progress.cancellable);
  g_free (scan->path);
}

void
tc_journal_scan (const char *path, GCancellable *cancellable)
{
  Scan *scan = g_new (Scan, 1);

  *scan = (Scan){ g_strdup (path), { .cancellable = g_object_ref (cancellable) } };
  tc_worker_run_alone (run_scan, on_scanned, scan);
}
