/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/voice/check-voice.h"

#include <glib/gi18n.h>

#include "desk/diagnostics/check-lines.h"
#include "media/audio/devices.h"

/* Alerts arrive without either, so a missing one fails no check. */
static void
check_device (GArray *lines, const TcSoundSurvey *survey, TcSoundRole role, const char *name)
{
  const char *title = role == TC_SOUND_SPEAKER ? _ ("Speaker") : _ ("Microphone");

  if (g_strcmp0 (name, TC_SOUND_NONE) == 0)
    tc_check_lines_add (lines, TC_VERDICT_NOTE, _ ("%s: none, as configured"), title);
  else if (survey->problems[role] != NULL)
    tc_check_lines_add (lines, TC_VERDICT_NOTE, "%s: %s", title, survey->problems[role]);
  else
    tc_check_lines_add (lines, TC_VERDICT_OK, "%s: %s", title,
                        tc_sound_survey_find (survey, role, name)->description);
}

void
tc_check_voice (const TcConfig *config, GArray *lines)
{
  g_autoptr (TcSoundSurvey) survey = NULL;

  if (!tc_call_setup_has_audio (&config->account.calls))
    return;

  survey = tc_devices_survey_once (config->voice.speaker, config->voice.microphone);
  check_device (lines, survey, TC_SOUND_SPEAKER, config->voice.speaker);
  check_device (lines, survey, TC_SOUND_MICROPHONE, config->voice.microphone);
}
