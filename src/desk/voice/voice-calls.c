/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Gives each call that has audio a channel, and carries the key's presses to it. */

#include "desk/voice/voice-private.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "base/worker.h"
#include "mcptt/uri.h"
#include "media/audio/clip.h"

#define RING_INTERVAL_S 3

/* A press stays here until there is a channel to give it to. */
typedef enum
{
  PRESS_NONE,
  PRESS_LOADING, /* its file */
  PRESS_WAITING, /* for the call */
} Press;

typedef struct _Loading Loading;

/* It lasts for as long as there is a call with the party, a press, or a denial to show. */
typedef struct
{
  char *party;
  guint channel; /* 0 without one */
  TcPorts *ports;
  guint32 ssrc; /* of our floor messages, unless the server names one */

  Press press;
  gboolean is_file; /* the last press was of a file, and so has no release */
  Loading *loading;
  GBytes *clip;

  McpttFloorStatus floor;
  char *denial; /* one of our own making, which hides the floor */
} Line;

struct _Loading
{
  TcVoice *voice;
  Line *line; /* NULL once the file is no longer wanted */
  char *path;
  GBytes *clip;
};

static void
drop_press (Line *line)
{
  if (line->loading != NULL)
    line->loading->line = NULL;

  line->loading = NULL;
  line->press = PRESS_NONE;
  g_clear_pointer (&line->clip, g_bytes_unref);
}

static void
line_free (gpointer data)
{
  Line *line = data;

  drop_press (line);
  g_clear_pointer (&line->ports, tc_ports_unref);
  g_free (line->denial);
  g_free (line->party);
  g_free (line);
}

static void
party_free (gpointer party)
{
  g_free (((TcVoiceParty *) party)->id);
  g_free (party);
}

static Line *
find_line (TcVoice *self, const char *party)
{
  return self->lines != NULL ? mcptt_uri_lookup (self->lines, party) : NULL;
}

static Line *
ensure_line (TcVoice *self, const char *party)
{
  Line *line = find_line (self, party);

  if (line == NULL)
    {
      line = g_new (Line, 1);
      *line = (Line){ .party = g_strdup (party), .ssrc = g_random_int () };
      g_hash_table_insert (self->lines, mcptt_uri_key (party), line);
    }

  return line;
}

/* Handlers may press and release, so no line is to be used after this or the next. */
static void
emit_floor (TcVoice *self, const char *party)
{
  g_signal_emit_by_name (self, "floor-changed", party);
  tc_voice_emit_changed (self);
}

static void
settle (TcVoice *self, Line *line)
{
  g_autofree char *party = g_strdup (line->party);
  g_autofree char *key = mcptt_uri_key (party);

  if (line->channel == 0 && line->press == PRESS_NONE && line->denial == NULL)
    g_hash_table_remove (self->lines, key);

  emit_floor (self, party);
}

static void
deny (TcVoice *self, Line *line, const char *reason)
{
  g_autofree char *party = g_strdup (line->party);
  gboolean is_file = line->is_file;

  drop_press (line);
  tc_text_set (&line->denial, reason);
  tc_voice_send (self,
                 &(TcAudioCommand){ .kind = TC_AUDIO_PLAY_TONE, .tone = TC_CALL_TONE_DENIAL });
  settle (self, line);

  if (is_file)
    tc_voice_release (self, party);
}

static void
send_selection (TcVoice *self)
{
  const Line *line = find_line (self, self->selected);

  if (self->audio != NULL)
    tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_SELECT,
                                            .channel = line != NULL ? line->channel : 0 });
}

static TcChannelSetup
make_setup (const Line *line, const TcCallStatus *call)
{
  const McpttFloorOptions *theirs = &call->remote->options;
  guint32 ssrc = theirs->floor_ssrc != 0 ? theirs->floor_ssrc : line->ssrc;

  /* One server relays only speech that has the SSRC of the request. */
  return (TcChannelSetup){
    .peer = call->peer,
    .terms = { .has_server = tc_media_peer_has_floor (&call->peer),
               .ssrc = ssrc,
               .audio_ssrc = theirs->audio_ssrc != 0 ? theirs->audio_ssrc : ssrc,
               .priority = MIN (theirs->priority, call->local->options.priority) },
  };
}

static McpttImplicitRequest
get_implicit_request (const McpttFloorOptions *answer)
{
  if (answer->granted)
    return MCPTT_IMPLICIT_GRANTED;

  return answer->implicit_request ? MCPTT_IMPLICIT_ACCEPTED : MCPTT_IMPLICIT_NONE;
}

static void
open_channel (TcVoice *self, Line *line, const TcCallStatus *call)
{
  TcVoiceParty *party = g_new (TcVoiceParty, 1);
  gboolean is_pressed = line->press == PRESS_WAITING;

  *party = (TcVoiceParty){ g_strdup (line->party), call->is_private };
  line->channel = ++self->last_channel;
  line->ports = tc_ports_ref (call->ports);
  g_hash_table_insert (self->channels, GUINT_TO_POINTER (line->channel), party);

  tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_OPEN,
                                          .channel = line->channel,
                                          .ports = call->ports,
                                          .setup = make_setup (line, call),
                                          .is_on = is_pressed,
                                          .implicit = get_implicit_request (&call->remote->options),
                                          .clip = line->clip });
  send_selection (self);

  if (is_pressed)
    {
      drop_press (line);
      line->floor.state = MCPTT_FLOOR_STATE_REQUESTING;
    }
}

static void
close_channel (TcVoice *self, Line *line)
{
  tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_CLOSE, .channel = line->channel });
  g_clear_pointer (&line->ports, tc_ports_unref);
  line->channel = 0;
  line->floor = (McpttFloorStatus){ MCPTT_FLOOR_STATE_IDLE };
}

static gboolean
ring (gpointer data)
{
  tc_voice_send (data, &(TcAudioCommand){ .kind = TC_AUDIO_PLAY_TONE, .tone = TC_CALL_TONE_RING });
  return G_SOURCE_CONTINUE;
}

static void
review_ringing (TcVoice *self)
{
  g_auto (GStrv) callers = tc_calls_list_ringing (self->calls);

  if (*callers == NULL)
    g_clear_handle_id (&self->ring_timer, g_source_remove);
  else if (self->ring_timer == 0)
    {
      self->ring_timer = g_timeout_add_seconds (RING_INTERVAL_S, ring, self);
      ring (self);
    }
}

static void
on_call_changed (const char *party, gpointer data)
{
  TcVoice *self = data;
  TcCallStatus call = tc_calls_get_status (self->calls, party);
  gboolean has_audio = call.phase == TC_CALL_PHASE_JOINED;
  Line *line = ensure_line (self, party);
  gboolean was_talking = line->floor.state == MCPTT_FLOOR_STATE_TALKING;

  review_ringing (self);
  if (line->channel != 0 && (!has_audio || line->ports != call.ports))
    close_channel (self, line);

  if (line->channel != 0)
    tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_SET_UP,
                                            .channel = line->channel,
                                            .setup = make_setup (line, &call) });
  else if (has_audio)
    open_channel (self, line, &call);

  if (line->press == PRESS_WAITING && call.phase == TC_CALL_PHASE_SILENT)
    deny (self, line, call.silence);
  else if (was_talking && line->floor.state != MCPTT_FLOOR_STATE_TALKING)
    deny (self, line, _ ("The call ended while you were talking."));
  else
    settle (self, line);
}

static gboolean
wants_floor (const char *party, gpointer data)
{
  const Line *line = find_line (data, party);

  return line != NULL && line->press == PRESS_WAITING;
}

/* The call that a press waits for has not come about. */
static void
on_board_changed (TcBoard *board, const TcChange *change, TcVoice *self)
{
  const TcEvent *event = change->event;
  Line *line;

  if (event->kind != TC_EVENT_REQUEST_FINISHED || event->command != MCPTT_COMMAND_CALL)
    return;

  line = find_line (self, event->group != NULL ? event->group : event->user);
  if (line != NULL && line->press == PRESS_WAITING)
    deny (self, line, event->text != NULL ? event->text : _ ("The call has ended."));
}

static void
keep_spurt (TcVoice *self, const TcVoiceParty *party, const TcSpurt *spurt, gboolean is_own)
{
  g_autoptr (GBytes) contents = tc_spurt_write (spurt);
  const char *talker = party->is_private ? party->id : spurt->talker;
  TcEvent speech = { .kind = TC_EVENT_SPEECH,
                     .group = party->is_private ? NULL : party->id,
                     .user = party->is_private ? party->id : NULL,
                     .by = is_own ? self->config->account.mcptt_id : talker,
                     .since = spurt->start,
                     .count = tc_spurt_get_duration (spurt) / G_TIME_SPAN_MILLISECOND };

  if (!is_own)
    tc_voice_keep_for_replay (self, party->id, contents);

  tc_event_name_parties (&speech, &self->config->account);
  tc_speech_store_add (self->store, &speech, contents);
}

void
tc_voice_take_call_report (TcVoice *self, const TcAudioReport *report)
{
  const TcVoiceParty *party =
      g_hash_table_lookup (self->channels, GUINT_TO_POINTER (report->channel));
  Line *line = find_line (self, party->id);

  if (report->kind == TC_AUDIO_HEARD || report->kind == TC_AUDIO_SAID)
    keep_spurt (self, party, report->spurt, report->kind == TC_AUDIO_SAID);
  else if (report->kind == TC_AUDIO_COUNTED)
    g_signal_emit_by_name (self, "counted", party->id, &report->counts);
  else if (report->kind == TC_AUDIO_CLOSED)
    g_hash_table_remove (self->channels, GUINT_TO_POINTER (report->channel));
  else if (line != NULL && line->channel == report->channel)
    {
      line->floor = report->floor;
      emit_floor (self, party->id);
    }
}

void
tc_voice_start_calls (TcVoice *self)
{
  self->calls = tc_client_get_calls (self->client);
  self->lines = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, line_free);
  self->channels = g_hash_table_new_full (NULL, NULL, NULL, party_free);
  self->board_handler =
      g_signal_connect (self->board, "changed", G_CALLBACK (on_board_changed), self);
  tc_calls_set_observer (self->calls, &(TcCallsObserver){ on_call_changed, wants_floor, self });
}

void
tc_voice_stop_calls (TcVoice *self)
{
  tc_calls_set_observer (g_steal_pointer (&self->calls), NULL);
  g_clear_signal_handler (&self->board_handler, self->board);
  g_clear_handle_id (&self->ring_timer, g_source_remove);
  g_clear_pointer (&self->lines, g_hash_table_unref);
}

static TcCallStatus
get_call (TcVoice *self, const char *party)
{
  return self->calls != NULL ? tc_calls_get_status (self->calls, party)
                             : (TcCallStatus){ TC_CALL_PHASE_NONE };
}

gboolean
tc_voice_is_private (TcVoice *self, const char *party)
{
  TcCallStatus call;

  g_return_val_if_fail (TC_IS_VOICE (self) && party != NULL, FALSE);

  call = get_call (self, party);
  if (call.phase != TC_CALL_PHASE_NONE)
    return call.is_private;

  return self->calls != NULL && tc_call_setup_has_audio (&self->config->account.calls)
         && !tc_account_knows_group (&self->config->account, party)
         && tc_board_find_group (self->board, party) == NULL;
}

static McpttFloorStatus
get_floor (TcVoice *self, const Line *line, gboolean is_private)
{
  McpttFloorStatus floor = line->floor;

  if (floor.state == MCPTT_FLOOR_STATE_TALKING)
    g_strlcpy (floor.talker, self->config->account.mcptt_id, sizeof floor.talker);
  else if (floor.state == MCPTT_FLOOR_STATE_TAKEN && is_private)
    g_strlcpy (floor.talker, line->party, sizeof floor.talker);

  if (line->denial != NULL)
    {
      floor.state = MCPTT_FLOOR_STATE_DENIED;
      floor.reason = line->denial;
    }
  else if (line->press == PRESS_WAITING)
    floor.state = MCPTT_FLOOR_STATE_REQUESTING;

  return floor;
}

TcVoiceStatus
tc_voice_get_status (TcVoice *self, const char *party)
{
  TcVoiceStatus status = { TC_CALL_PHASE_NONE };
  TcCallStatus call;
  const Line *line;

  g_return_val_if_fail (TC_IS_VOICE (self) && party != NULL, status);

  call = get_call (self, party);
  line = find_line (self, party);
  status.phase = call.phase;
  status.is_private = tc_voice_is_private (self, party);
  status.silence = call.phase == TC_CALL_PHASE_JOINED
                       ? tc_voice_check_device (self, TC_SOUND_SPEAKER)
                       : call.silence;
  status.can_replay = tc_voice_can_replay (self, party);
  if (line != NULL)
    status.floor = get_floor (self, line, status.is_private);

  return status;
}

const char *
tc_voice_check_call (TcVoice *self, const char *party)
{
  const TcAccount *account;
  TcCallStatus call;

  g_return_val_if_fail (TC_IS_VOICE (self) && party != NULL, NULL);

  if (self->calls == NULL)
    return _ ("The desk is not running.");

  account = &self->config->account;
  call = get_call (self, party);
  if (!tc_call_setup_has_audio (&account->calls))
    return _ ("This desk is set up without audio. Set “emergency=join” under [calls].");
  if (call.phase != TC_CALL_PHASE_NONE)
    return call.silence;
  if (account->proxies->len == 0)
    return _ ("Calls need a server, and this desk has none.");

  return tc_voice_is_private (self, party) ? tc_account_check_private_call (account, party, FALSE)
                                           : tc_account_check_group_use (account, party);
}

const char *
tc_voice_check_talk (TcVoice *self, const char *party)
{
  const char *problem = tc_voice_check_call (self, party);

  return problem != NULL ? problem : tc_voice_check_device (self, TC_SOUND_MICROPHONE);
}

/* @clip is NULL for the microphone. */
static void
press (TcVoice *self, Line *line, GBytes *clip)
{
  g_autofree char *party = g_strdup (line->party);
  const char *problem = (clip != NULL ? tc_voice_check_call : tc_voice_check_talk) (self, party);
  TcCallPhase phase = get_call (self, party).phase;

  drop_press (line);
  if (problem != NULL)
    {
      deny (self, line, problem);
      return;
    }

  if (line->channel != 0)
    tc_voice_send (
        self, &(TcAudioCommand){ .kind = TC_AUDIO_PRESS, .channel = line->channel, .clip = clip });
  else
    {
      line->press = PRESS_WAITING;
      line->clip = clip != NULL ? g_bytes_ref (clip) : NULL;
    }

  settle (self, line);
  if (phase == TC_CALL_PHASE_NONE || phase == TC_CALL_PHASE_RINGING)
    g_signal_emit_by_name (self, "call-wanted", party);
}

static Line *
begin_press (TcVoice *self, const char *party, gboolean is_file)
{
  Line *line = ensure_line (self, party);

  drop_press (line);
  g_clear_pointer (&line->denial, g_free);
  line->is_file = is_file;
  return line;
}

void
tc_voice_press (TcVoice *self, const char *party)
{
  g_return_if_fail (TC_IS_VOICE (self) && party != NULL);

  if (self->calls != NULL)
    press (self, begin_press (self, party, FALSE), NULL);
}

static gboolean
load_file (gpointer data, GError **error)
{
  Loading *loading = data;

  loading->clip = tc_clip_load (loading->path, error);
  return loading->clip != NULL;
}

static void
on_loaded (gpointer data, const GError *error)
{
  g_autofree Loading *loading = data;

  if (loading->line != NULL && error != NULL)
    deny (loading->voice, loading->line, error->message);
  else if (loading->line != NULL)
    press (loading->voice, loading->line, loading->clip);

  g_clear_pointer (&loading->clip, g_bytes_unref);
  g_free (loading->path);
}

void
tc_voice_speak_file (TcVoice *self, const char *party, const char *path)
{
  Line *line;

  g_return_if_fail (TC_IS_VOICE (self) && party != NULL && path != NULL);

  if (self->calls == NULL)
    return;

  /* If the key is down, the microphone must not stay open behind a file that fails. */
  tc_voice_release (self, party);
  line = begin_press (self, party, TRUE);
  line->press = PRESS_LOADING;
  line->loading = g_new (Loading, 1);
  *line->loading = (Loading){ self, line, g_strdup (path) };
  tc_worker_run_alone (load_file, on_loaded, line->loading);
}

void
tc_voice_release (TcVoice *self, const char *party)
{
  Line *line;

  g_return_if_fail (TC_IS_VOICE (self) && party != NULL);

  line = find_line (self, party);
  if (line == NULL)
    return;

  drop_press (line);
  g_clear_pointer (&line->denial, g_free);
  if (line->channel != 0)
    tc_voice_send (self, &(TcAudioCommand){ .kind = TC_AUDIO_RELEASE, .channel = line->channel });

  settle (self, line);
}

void
tc_voice_release_all (TcVoice *self)
{
  g_autoptr (GList) keys = NULL;
  g_autoptr (GPtrArray) parties = g_ptr_array_new_with_free_func (g_free);

  g_return_if_fail (TC_IS_VOICE (self));

  keys = self->lines != NULL ? g_hash_table_get_keys (self->lines) : NULL;
  for (const GList *l = keys; l != NULL; l = l->next)
    g_ptr_array_add (parties,
                     g_strdup (((Line *) g_hash_table_lookup (self->lines, l->data))->party));

  for (guint i = 0; i < parties->len; i++)
    tc_voice_release (self, parties->pdata[i]);
  tc_voice_test_microphone (self, FALSE);
}

void
tc_voice_select (TcVoice *self, const char *party)
{
  g_return_if_fail (TC_IS_VOICE (self));

  if (g_strcmp0 (self->selected, party) == 0)
    return;

  tc_text_set (&self->selected, party);
  send_selection (self);
  tc_voice_emit_changed (self);
}

const char *
tc_voice_get_selected (TcVoice *self)
{
  g_return_val_if_fail (TC_IS_VOICE (self), NULL);

  return self->selected;
}
