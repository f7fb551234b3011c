/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Plays speech again: a party's last spurt from memory, and any recording from the disk. */

#include "desk/voice/voice-private.h"

#include "base/error.h"
#include "desk/voice/recording.h"
#include "mcptt/uri.h"
#include "media/audio/clip.h"

#define MAX_REPLAYS 64

typedef struct
{
  char *party;
  GBytes *contents;
} Replay;

typedef struct
{
  guint number;
  GBytes *contents; /* of an AMR-WB file, or else the next two say where to read that */
  char *data_dir;
  TcEvent *speech;
  GBytes *clip;
} Playback;

static void
replay_free (gpointer data)
{
  Replay *replay = data;

  g_free (replay->party);
  g_bytes_unref (replay->contents);
  g_free (replay);
}

static Replay *
find_replay (TcVoice *self, const char *party)
{
  for (const GList *l = self->last_spurts.head; l != NULL; l = l->next)
    if (mcptt_uri_equal (((Replay *) l->data)->party, party))
      return l->data;

  return NULL;
}

void
tc_voice_keep_for_replay (TcVoice *self, const char *party, GBytes *contents)
{
  Replay *old = find_replay (self, party);
  Replay *replay = g_new (Replay, 1);

  if (old == NULL && self->last_spurts.length == MAX_REPLAYS)
    old = g_queue_peek_tail (&self->last_spurts);
  g_queue_remove (&self->last_spurts, old);
  g_clear_pointer (&old, replay_free);

  *replay = (Replay){ g_strdup (party), g_bytes_ref (contents) };
  g_queue_push_head (&self->last_spurts, replay);
}

gboolean
tc_voice_can_replay (TcVoice *self, const char *party)
{
  return find_replay (self, party) != NULL;
}

void
tc_voice_forget_replays (TcVoice *self)
{
  g_queue_clear_full (&self->last_spurts, replay_free);
}

static void
playback_free (gpointer data)
{
  Playback *playback = data;

  g_clear_pointer (&playback->contents, g_bytes_unref);
  g_clear_pointer (&playback->speech, tc_event_unref);
  g_clear_pointer (&playback->clip, g_bytes_unref);
  g_free (playback->data_dir);
  g_free (playback);
}

static gboolean
decode (gpointer task, GError **error)
{
  Playback *playback = g_task_get_task_data (task);

  if (playback->contents == NULL)
    playback->contents = tc_recording_read (playback->data_dir, playback->speech, error);
  if (playback->contents != NULL)
    playback->clip = tc_clip_parse (playback->contents, TC_RECORDINGS_FOLDER, error);

  return playback->clip != NULL;
}

static void
on_decoded (gpointer data, const GError *error)
{
  g_autoptr (GTask) task = data;
  TcVoice *self = g_task_get_source_object (task);
  const Playback *playback = g_task_get_task_data (task);
  const char *problem =
      error != NULL ? error->message : tc_voice_check_device (self, TC_SOUND_SPEAKER);

  if (problem != NULL)
    {
      g_task_return_new_error (task, TC_ERROR, TC_ERROR_FAILED, "%s", problem);
      return;
    }

  if (playback->number == self->playback)
    tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_PLAY, .clip = playback->clip });
  g_task_return_boolean (task, TRUE);
}

/* Takes what @playback points to. */
static void
start (TcVoice *self, Playback playback, GAsyncReadyCallback callback, gpointer data)
{
  GTask *task = g_task_new (self, NULL, callback, data);

  playback.number = ++self->playback;
  g_task_set_task_data (task, g_memdup2 (&playback, sizeof playback), playback_free);
  tc_worker_run_alone (decode, on_decoded, task);
}

gboolean
tc_voice_replay (TcVoice *self, const char *party)
{
  const Replay *replay;

  g_return_val_if_fail (TC_IS_VOICE (self) && party != NULL, FALSE);

  replay = find_replay (self, party);
  if (replay != NULL)
    start (self, (Playback){ .contents = g_bytes_ref (replay->contents) }, NULL, NULL);

  return replay != NULL;
}

void
tc_voice_play_async (TcVoice *self, const TcEvent *speech, GAsyncReadyCallback callback,
                     gpointer data)
{
  g_return_if_fail (TC_IS_VOICE (self) && speech != NULL);

  start (
      self,
      (Playback){ .data_dir = g_strdup (self->config->data_dir), .speech = tc_event_dup (speech) },
      callback, data);
}

gboolean
tc_voice_play_finish (TcVoice *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail (g_task_is_valid (result, self), FALSE);

  return g_task_propagate_boolean (G_TASK (result), error);
}
