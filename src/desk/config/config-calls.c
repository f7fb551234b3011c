/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/config-calls.h"

#include "media/audio/survey.h"

#define DEFAULT_KEEP_DAYS 30
#define MAX_KEEP_DAYS 36500

static gboolean
read_switch (TcKeyFile *file, const char *key, const char *off, const char *on, gboolean *value,
             GError **error)
{
  guint choice = (guint) *value;

  if (!tc_key_file_get_choice (file, key, (const char *[]){ off, on, NULL }, &choice, error))
    return FALSE;

  *value = choice != 0;
  return TRUE;
}

static char *
read_device (TcKeyFile *file, const char *key)
{
  const char *name = tc_key_file_get (file, key);

  return g_strdup (name != NULL && g_ascii_strcasecmp (name, TC_SOUND_NONE) == 0 ? TC_SOUND_NONE
                                                                                 : name);
}

static gboolean
read_voice (TcKeyFile *file, TcCallSetup *calls, TcVoiceSetup *voice, GError **error)
{
  const char *key = tc_key_file_get (file, "voice/talk-key");
  gboolean is_aligned = FALSE;

  *voice = (TcVoiceSetup){ .speaker = read_device (file, "voice/speaker"),
                           .microphone = read_device (file, "voice/microphone"),
                           .talk_key = g_strdup (key != NULL ? key : "F12"),
                           .records = TRUE,
                           .keep_days = DEFAULT_KEEP_DAYS };

  if (!tc_key_file_get_boolean (file, "voice/record", &voice->records, error)
      || !tc_key_file_get_boolean (file, "voice/octet-align", &is_aligned, error)
      || !tc_key_file_get_number (file, "voice/keep-days", 0, MAX_KEEP_DAYS, &voice->keep_days,
                                  error))
    return FALSE;

  calls->layout = is_aligned ? MCPTT_LAYOUT_OCTET_ALIGNED : MCPTT_LAYOUT_BANDWIDTH_EFFICIENT;
  return TRUE;
}

gboolean
tc_config_read_calls (TcKeyFile *file, TcAccount *account, TcVoiceSetup *voice, GError **error)
{
  static const char *const policies[] = { "decline", "follow", "join", NULL };
  TcCallSetup *calls = &account->calls;

  return tc_key_file_get_choice (file, "calls/emergency", policies, &calls->emergency, error)
         && read_switch (file, "calls/ordinary", "decline", "join", &calls->joins_ordinary, error)
         && mcptt_priorities_read (&account->default_priorities, file, "calls", TRUE, error)
         && mcptt_priorities_read (&account->own_priorities, file, "calls", FALSE, error)
         && read_voice (file, calls, voice, error);
}

void
tc_voice_setup_clear (TcVoiceSetup *self)
{
  g_free (self->talk_key);
  g_free (self->speaker);
  g_free (self->microphone);
}
