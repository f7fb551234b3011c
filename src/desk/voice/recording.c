/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/voice/recording.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "desk/journal/journal-reader.h"
#include "media/audio/clip.h"
#include "media/audio/wav.h"

char *
tc_recording_get_path (const char *data_dir, const char *file)
{
  const char *prefix = TC_RECORDINGS_FOLDER "/";
  g_autofree char *path = NULL;

  if (file == NULL || !g_str_has_prefix (file, prefix)
      || strchr (file + strlen (prefix), '/') != NULL)
    return NULL;

  path = g_build_filename (data_dir, file, NULL);
  return g_canonicalize_filename (path, NULL);
}

GBytes *
tc_recording_read (const char *data_dir, const TcEvent *speech, GError **error)
{
  g_autofree char *path = tc_recording_get_path (data_dir, speech->file);
  g_autoptr (GBytes) contents = NULL;
  g_autofree char *hash = NULL;

  if (path == NULL)
    tc_error_set (error, TC_ERROR_FAILED, _ ("This speech was not recorded."));
  else if (!g_file_test (path, G_FILE_TEST_EXISTS))
    tc_error_set (error, TC_ERROR_DAMAGED, _ ("The recording %s is no longer there."), path);
  else
    contents = tc_file_read (path, error);

  if (contents == NULL)
    return NULL;

  hash = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, contents);
  if (g_strcmp0 (hash, speech->hash) == 0)
    return g_steal_pointer (&contents);

  tc_error_set (error, TC_ERROR_DAMAGED, _ ("The recording %s has been changed."), path);
  return NULL;
}

static void
collect_recording (const TcEvent *event, gboolean has_raw, gpointer recordings)
{
  if (event->file == NULL)
    return;

  if (event->kind == TC_EVENT_SPEECH)
    g_tree_replace (recordings, g_strdup (event->file), tc_event_dup (event));
  else if (event->kind == TC_EVENT_SPEECH_REMOVED)
    g_tree_remove (recordings, event->file);
}

static int
compare_names (gconstpointer a, gconstpointer b, gpointer unused)
{
  return strcmp (a, b);
}

gboolean
tc_recordings_verify (const TcConfig *config, guint *out_count, GPtrArray *problems, GError **error)
{
  g_autofree char *path = tc_config_get_journal_path (config);
  g_autoptr (TcJournalReader) reader = tc_journal_reader_open (path, error);
  g_autoptr (GTree) recordings =
      g_tree_new_full (compare_names, NULL, g_free, (GDestroyNotify) tc_event_unref);

  if (reader == NULL
      || !tc_journal_reader_replay (reader, 0, collect_recording, recordings, NULL, error))
    return FALSE;

  for (GTreeNode *node = g_tree_node_first (recordings); node != NULL;
       node = g_tree_node_next (node))
    {
      const TcEvent *speech = g_tree_node_value (node);
      g_autoptr (GError) problem = NULL;
      g_autoptr (GBytes) contents = tc_recording_read (config->data_dir, speech, &problem);

      if (contents == NULL)
        g_ptr_array_add (problems, g_strdup_printf (_ ("Record %lld: %s"), (long long) speech->seq,
                                                    problem->message));
    }

  *out_count = (guint) g_tree_nnodes (recordings);
  return TRUE;
}

typedef struct
{
  char *data_dir;
  TcEvent *speech;
  GFile *destination;
} Saving;

static void
saving_free (gpointer data)
{
  Saving *saving = data;

  g_free (saving->data_dir);
  tc_event_unref (saving->speech);
  g_object_unref (saving->destination);
  g_free (saving);
}

static gboolean
save (gpointer task, GError **error)
{
  const Saving *saving = g_task_get_task_data (task);
  g_autoptr (GBytes) contents = tc_recording_read (saving->data_dir, saving->speech, error);
  g_autoptr (GBytes) clip =
      contents != NULL ? tc_clip_parse (contents, saving->speech->file, error) : NULL;
  g_autoptr (GBytes) wav = clip != NULL ? tc_wav_write (clip) : NULL;

  return wav != NULL
         && g_file_replace_contents (saving->destination, g_bytes_get_data (wav, NULL),
                                     g_bytes_get_size (wav), NULL, FALSE, G_FILE_CREATE_PRIVATE,
                                     NULL, NULL, error);
}

static void
on_saved (gpointer data, const GError *error)
{
  g_autoptr (GTask) task = data;

  if (error != NULL)
    g_task_return_error (task, g_error_copy (error));
  else
    g_task_return_boolean (task, TRUE);
}

void
tc_recording_save_async (const TcConfig *config, const TcEvent *speech, GFile *destination,
                         GAsyncReadyCallback callback, gpointer data)
{
  GTask *task;
  Saving *saving;

  g_return_if_fail (config != NULL && speech != NULL && G_IS_FILE (destination));

  saving = g_new (Saving, 1);
  *saving =
      (Saving){ g_strdup (config->data_dir), tc_event_dup (speech), g_object_ref (destination) };
  task = g_task_new (NULL, NULL, callback, data);
  g_task_set_task_data (task, saving, saving_free);
  tc_worker_run_alone (save, on_saved, task);
}

gboolean
tc_recording_save_finish (GAsyncResult *result, GError **error)
{
  g_return_val_if_fail (g_task_is_valid (result, NULL), FALSE);

  return g_task_propagate_boolean (G_TASK (result), error);
}
