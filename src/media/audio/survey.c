/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/survey.h"

#include <glib/gi18n.h>

#include "base/text.h"

static void
device_free (gpointer data)
{
  TcSoundDevice *device = data;

  g_free (device->name);
  g_free (device->description);
  g_free (device);
}

TcSoundSurvey *
tc_sound_survey_new (void)
{
  TcSoundSurvey *self = g_atomic_rc_box_new0 (TcSoundSurvey);

  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    self->devices[role] = g_ptr_array_new_with_free_func (device_free);

  return self;
}

TcSoundSurvey *
tc_sound_survey_ref (TcSoundSurvey *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
survey_clear (gpointer data)
{
  TcSoundSurvey *self = data;

  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    {
      g_ptr_array_unref (self->devices[role]);
      g_free (self->defaults[role]);
      g_free (self->problems[role]);
    }
}

void
tc_sound_survey_unref (TcSoundSurvey *self)
{
  g_atomic_rc_box_release_full (self, survey_clear);
}

void
tc_sound_survey_add (TcSoundSurvey *self, TcSoundRole role, const TcSoundDevice *device)
{
  TcSoundDevice *copy = g_memdup2 (device, sizeof *device);

  copy->name = g_strdup (device->name);
  copy->description =
      tc_text_printable (device->description != NULL ? device->description : device->name);
  g_ptr_array_add (self->devices[role], copy);
}

const TcSoundDevice *
tc_sound_survey_find (const TcSoundSurvey *self, TcSoundRole role, const char *name)
{
  for (guint i = 0; i < self->devices[role]->len; i++)
    {
      const TcSoundDevice *device = self->devices[role]->pdata[i];

      /* A stand-in counts only if somebody has asked for it by name. */
      if (name != NULL
              ? g_str_equal (device->name, name)
              : !device->is_stand_in && g_strcmp0 (device->name, self->defaults[role]) == 0)
        return device;
    }

  return NULL;
}

char *
tc_sound_survey_judge (const TcSoundSurvey *self, TcSoundRole role, const char *name)
{
  const TcSoundDevice *device = tc_sound_survey_find (self, role, name);
  gboolean is_speaker = role == TC_SOUND_SPEAKER;

  if (device == NULL && name == NULL)
    return g_strdup (is_speaker ? _ ("No speaker is connected.")
                                : _ ("No microphone is connected."));
  if (device == NULL)
    return g_strdup_printf (is_speaker ? _ ("The speaker “%s” is not connected.")
                                       : _ ("The microphone “%s” is not connected."),
                            name);
  if (device->is_muted)
    return g_strdup_printf (is_speaker ? _ ("The speaker “%s” is muted.")
                                       : _ ("The microphone “%s” is muted."),
                            device->description);

  return NULL;
}
