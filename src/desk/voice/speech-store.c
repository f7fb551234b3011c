/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/voice/speech-store.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/statvfs.h>

#include "base/error.h"
#include "base/private-file.h"
#include "base/text.h"
#include "desk/voice/recording.h"

/* What recordings leave free, so that the journal never lacks room because of them. */
#define JOURNAL_RESERVE ((guint64) 256 * 1024 * 1024)
#define MAX_WAITING 32
#define SWEEP_INTERVAL_S 3600

struct _TcSpeechStore
{
  const TcConfig *config;
  TcBoard *board;
  TcJournal *journal;
  TcFaults *faults;
  TcWorker *worker;
  GQueue writes; /* that are under way */
  guint sweep_timer;
  gulong board_handler;
};

typedef struct
{
  TcSpeechStore *store;
  TcEvent *speech;
  GBytes *contents;
  char *path;
  char *file;
  int is_written; /* atomic */
} Write;

typedef struct
{
  TcSpeechStore *store;
  char *folder;
  gint64 oldest; /* to keep, in Unix seconds */
  GPtrArray *expired;
} Sweep;

static gboolean
is_abandoned (const GError *error)
{
  return g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void
set_problem (TcSpeechStore *self, const char *problem)
{
  if (g_strcmp0 (tc_faults_get_cause (self->faults, TC_FAULT_RECORDING), problem) != 0)
    tc_faults_set (self->faults, TC_FAULT_RECORDING, problem);
}

static void
journal_unrecorded (TcSpeechStore *self, const TcEvent *speech, const char *problem)
{
  TcEvent event = *speech;

  event.text = problem;
  tc_journal_append (self->journal, &event);
}

static void
journal_write (TcSpeechStore *self, const Write *write, const char *problem)
{
  g_autofree char *hash = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, write->contents);
  TcEvent event = *write->speech;

  event.file = write->file;
  event.hash = hash;
  if (g_atomic_int_get (&write->is_written))
    tc_journal_append (self->journal, &event);
  else
    journal_unrecorded (self, write->speech, problem);
}

static gboolean
write_file (gpointer data, GError **error)
{
  Write *write = data;
  g_autofree char *folder = g_path_get_dirname (write->path);
  g_autofree char *data_dir = g_path_get_dirname (folder);
  gsize size = 0;
  const char *contents = g_bytes_get_data (write->contents, &size);
  struct statvfs disk;

  if (statvfs (data_dir, &disk) == 0 && disk.f_blocks > 0
      && (guint64) disk.f_bavail * disk.f_frsize < JOURNAL_RESERVE + size)
    return tc_error_set (
        error, TC_ERROR_FAILED,
        _ ("Less than 256 MiB of the disk is free, and that is kept for the journal."));
  if (g_mkdir_with_parents (folder, 0700) != 0)
    return tc_error_set (error, TC_ERROR_FAILED, "%s: %s.", folder, g_strerror (errno));
  if (!g_file_set_contents_full (write->path, contents, (gssize) size,
                                 G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0600,
                                 error))
    return FALSE;

  g_atomic_int_set (&write->is_written, TRUE);
  return TRUE;
}

static void
on_written (gpointer data, const GError *error)
{
  g_autofree Write *write = data;
  const char *problem = error != NULL ? error->message : NULL;

  if (!is_abandoned (error))
    {
      g_queue_remove (&write->store->writes, write);
      journal_write (write->store, write, problem);
      set_problem (write->store, problem);
    }

  tc_event_unref (write->speech);
  g_bytes_unref (write->contents);
  g_free (write->path);
  g_free (write->file);
}

static char *
make_name (gint64 start)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_utc (start / G_USEC_PER_SEC);
  g_autofree char *stamp = g_date_time_format (time, "%Y%m%dT%H%M%SZ");

  return g_strdup_printf (TC_RECORDINGS_FOLDER "/%s-%08x" TC_RECORDING_SUFFIX, stamp,
                          g_random_int ());
}

static const char *
explain_stall (void)
{
  return _ ("The disk does not keep up with the recordings.");
}

void
tc_speech_store_add (TcSpeechStore *self, const TcEvent *speech, GBytes *contents)
{
  Write *write;

  g_return_if_fail (speech->kind == TC_EVENT_SPEECH && contents != NULL);

  if (!self->config->voice.records)
    {
      journal_unrecorded (self, speech, NULL);
      return;
    }
  if (self->writes.length >= MAX_WAITING)
    {
      journal_unrecorded (self, speech, explain_stall ());
      set_problem (self, explain_stall ());
      return;
    }

  write = g_new (Write, 1);
  *write = (Write){ .store = self,
                    .speech = tc_event_dup (speech),
                    .contents = g_bytes_ref (contents),
                    .file = make_name (speech->since) };
  write->path = tc_recording_get_path (self->config->data_dir, write->file);
  g_queue_push_tail (&self->writes, write);
  tc_worker_run (self->worker, write_file, on_written, write);
}

static gboolean
find_expired (gpointer data, GError **error)
{
  Sweep *sweep = data;
  g_auto (GStrv) paths = tc_folder_list (sweep->folder, TC_RECORDING_SUFFIX, NULL);

  for (guint i = 0; paths != NULL && paths[i] != NULL; i++)
    {
      g_autofree char *name = g_path_get_basename (paths[i]);
      GStatBuf status;

      if (g_stat (paths[i], &status) == 0 && status.st_mtime < sweep->oldest)
        g_ptr_array_add (sweep->expired, g_strconcat (TC_RECORDINGS_FOLDER "/", name, NULL));
    }

  return TRUE;
}

static gboolean
is_journal_sound (TcSpeechStore *self)
{
  return tc_faults_get_cause (self->faults, TC_FAULT_JOURNAL) == NULL;
}

static void
on_swept (gpointer data, const GError *error)
{
  g_autofree Sweep *sweep = data;

  for (guint i = 0; error == NULL && i < sweep->expired->len && is_journal_sound (sweep->store);
       i++)
    tc_journal_append (sweep->store->journal,
                       &(TcEvent){ .kind = TC_EVENT_SPEECH_REMOVED,
                                   .file = sweep->expired->pdata[i],
                                   .count = sweep->store->config->voice.keep_days });

  g_ptr_array_unref (sweep->expired);
  g_free (sweep->folder);
}

static gboolean
start_sweep (gpointer data)
{
  TcSpeechStore *self = data;
  Sweep *sweep = g_new (Sweep, 1);

  *sweep = (Sweep){
    .store = self,
    .folder = g_build_filename (self->config->data_dir, TC_RECORDINGS_FOLDER, NULL),
    .oldest =
        (g_get_real_time () - self->config->voice.keep_days * G_TIME_SPAN_DAY) / G_USEC_PER_SEC,
    .expired = g_ptr_array_new_with_free_func (g_free),
  };
  tc_worker_run (self->worker, find_expired, on_swept, sweep);
  return G_SOURCE_CONTINUE;
}

/* An event reaches the board even if it could not be written, and then the file must stay. */
static void
on_board_changed (TcBoard *board, const TcChange *change, TcSpeechStore *self)
{
  g_autofree char *path = NULL;

  if (change->event->kind != TC_EVENT_SPEECH_REMOVED || !is_journal_sound (self))
    return;

  path = tc_recording_get_path (self->config->data_dir, change->event->file);
  if (path != NULL)
    tc_private_file_remove (self->worker, path);
}

TcSpeechStore *
tc_speech_store_new (const TcConfig *config, TcBoard *board, TcJournal *journal, TcFaults *faults)
{
  TcSpeechStore *self = g_new (TcSpeechStore, 1);

  *self = (TcSpeechStore){
    .config = config,
    .board = board,
    .journal = journal,
    .faults = faults,
    .worker = tc_worker_new (),
    .board_handler = g_signal_connect (board, "changed", G_CALLBACK (on_board_changed), self),
  };

  if (config->voice.keep_days > 0)
    {
      self->sweep_timer = g_timeout_add_seconds (SWEEP_INTERVAL_S, start_sweep, self);
      start_sweep (self);
    }

  return self;
}

void
tc_speech_store_free (TcSpeechStore *self)
{
  g_clear_signal_handler (&self->board_handler, self->board);
  g_clear_handle_id (&self->sweep_timer, g_source_remove);
  tc_worker_free (self->worker);

  while (self->writes.length > 0)
    journal_write (self, g_queue_pop_head (&self->writes),
                   _ ("The desk stopped before the recording was written."));

  g_free (self);
}
