/* SPDX-License-Identifier: GPL-3.0-or-later */

/* `driver CONFIG` is `tocsin-cli watch`, with commands for what only the window does with voice. */

#include "base/json-writer.h"
#include "base/text.h"
#include "cli/output.h"
#include "cli/watch.h"
#include "desk/desk-calls.h"
#include "desk/voice/recording.h"

void __real_tc_commands_run (TcDesk *desk, const char *line);
void __wrap_tc_commands_run (TcDesk *desk, const char *line);

static GString *
begin (const char *event)
{
  GString *line = tc_json_begin ();

  tc_json_add_text (line, "event", event);
  return line;
}

static void
finish (GString *line)
{
  g_autofree char *text = tc_json_end (line);

  tc_output_line (text);
}

static void
print_status (TcVoice *voice, const char *party)
{
  static const char *const phases[] = { "none", "ringing", "calling", "joined", "silent" };
  TcVoiceStatus status = tc_voice_get_status (voice, party);
  const TcSoundSurvey *survey = tc_voice_get_survey (voice);
  GString *line = begin ("voice");

  tc_json_add_text (line, "phase", phases[status.phase]);
  tc_json_add_text (line, "silence", status.silence);
  tc_json_add_text (line, "denial", tc_voice_check_talk (voice, party));
  tc_json_add_boolean (line, "playing", tc_voice_is_playing (voice));
  tc_json_add_double (line, "output", tc_voice_get_level (voice, TC_SOUND_SPEAKER));
  tc_json_add_double (line, "input", tc_voice_get_level (voice, TC_SOUND_MICROPHONE));
  tc_json_add_integer (line, "speakers",
                       survey != NULL ? survey->devices[TC_SOUND_SPEAKER]->len : 0);
  finish (line);
}

static void
on_done (GObject *voice, GAsyncResult *result, gpointer unused)
{
  g_autoptr (GError) error = NULL;
  GString *line = begin ("done");

  if (voice != NULL ? !tc_voice_play_finish (TC_VOICE (voice), result, &error)
                    : !tc_recording_save_finish (result, &error))
    tc_json_add_text (line, "error", error->message);
  finish (line);
}

/* FILE HASH [DESTINATION] */
static void
use_recording (TcDesk *desk, char **words)
{
  TcEvent speech = { .kind = TC_EVENT_SPEECH, .file = words[0], .hash = words[1] };
  g_autoptr (GFile) file = words[2] != NULL ? g_file_new_for_path (words[2]) : NULL;

  if (file != NULL)
    tc_recording_save_async (tc_desk_get_config (desk), &speech, file, on_done, NULL);
  else
    tc_voice_play_async (tc_desk_get_voice (desk), &speech, on_done, NULL);
}

void
__wrap_tc_commands_run (TcDesk *desk, const char *line)
{
  g_auto (GStrv) words = tc_text_split_words (line);
  TcVoice *voice = tc_desk_get_voice (desk);

  if (g_str_equal (words[0], "voice"))
    print_status (voice, words[1]);
  else if (g_str_equal (words[0], "replay"))
    tc_voice_replay (voice, words[1]);
  else if (g_str_equal (words[0], "recording"))
    use_recording (desk, words + 1);
  else if (g_str_equal (words[0], "select"))
    tc_voice_select (voice, words[1]);
  else if (g_str_equal (words[0], "speaker"))
    tc_voice_set_device (voice, TC_SOUND_SPEAKER, words[1]);
  else if (g_str_equal (words[0], "test-speaker"))
    tc_voice_test_speaker (voice);
  else if (g_str_equal (words[0], "test-microphone"))
    tc_voice_test_microphone (voice, TRUE);
  else if (g_str_equal (words[0], "lose-focus"))
    tc_voice_release_all (voice);
  else
    __real_tc_commands_run (desk, line);
}

int
main (int argc, char **argv)
{
  TcConfig *config = argc == 2 ? tc_config_load (argv[1], NULL) : NULL;
  TcExitStatus status = config != NULL ? tc_watch_run (config) : TC_EXIT_USAGE;

  tc_output_finish (TRUE);
  return (int) status;
}
