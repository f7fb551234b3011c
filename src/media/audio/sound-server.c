/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/sound-server.h"

#include <glib/gi18n.h>
#include <pulse/glib-mainloop.h>

#include "config.h"
#include "media/thread.h"

#define RETRY_MS 1000
#define DUMMY_SINK "auto_null"

struct _TcSoundServer
{
  TcSurveyFunc on_survey;
  gpointer data;
  pa_glib_mainloop *loop;
  pa_context *context;
  GSource *retry_timer;
  TcSoundSurvey *survey; /* that is under way, or NULL */
  gboolean is_stale;     /* something has changed since it began */
};

static void
on_source (pa_context *context, const pa_source_info *info, int is_last, void *data)
{
  TcSoundServer *self = data;

  if (!is_last)
    {
      tc_sound_survey_add (
          self->survey, TC_SOUND_MICROPHONE,
          &(TcSoundDevice){ .name = (char *) info->name,
                            .description = (char *) info->description,
                            .is_muted = info->mute || pa_cvolume_is_muted (&info->volume),
                            .is_stand_in = info->monitor_of_sink != PA_INVALID_INDEX });
      return;
    }

  self->on_survey (g_steal_pointer (&self->survey), NULL, self->data);
  if (self->is_stale)
    tc_sound_server_survey (self);
}

static void
on_sink (pa_context *context, const pa_sink_info *info, int is_last, void *data)
{
  TcSoundServer *self = data;

  if (is_last)
    tc_sound_operation_forget (pa_context_get_source_info_list (context, on_source, self));
  else
    tc_sound_survey_add (
        self->survey, TC_SOUND_SPEAKER,
        &(TcSoundDevice){ .name = (char *) info->name,
                          .description = (char *) info->description,
                          .is_muted = info->mute || pa_cvolume_is_muted (&info->volume),
                          .is_stand_in = g_str_equal (info->name, DUMMY_SINK) });
}

static void
on_server_info (pa_context *context, const pa_server_info *info, void *data)
{
  TcSoundServer *self = data;

  if (info != NULL)
    {
      self->survey->defaults[TC_SOUND_SPEAKER] = g_strdup (info->default_sink_name);
      self->survey->defaults[TC_SOUND_MICROPHONE] = g_strdup (info->default_source_name);
    }

  tc_sound_operation_forget (pa_context_get_sink_info_list (context, on_sink, self));
}

void
tc_sound_server_survey (TcSoundServer *self)
{
  self->is_stale = self->survey != NULL;
  if (self->is_stale || tc_sound_server_get_context (self) == NULL)
    return;

  self->survey = tc_sound_survey_new ();
  tc_sound_operation_forget (pa_context_get_server_info (self->context, on_server_info, self));
}

static void
on_event (pa_context *context, pa_subscription_event_type_t type, uint32_t index, void *data)
{
  tc_sound_server_survey (data);
}

static void
report_failure (TcSoundServer *self)
{
  g_autofree char *failure = g_strdup_printf (_ ("The sound server cannot be reached: %s."),
                                              pa_strerror (pa_context_errno (self->context)));

  g_clear_pointer (&self->survey, tc_sound_survey_unref);
  self->on_survey (tc_sound_survey_new (), failure, self->data);
  tc_sound_server_retry (self);
}

static void
on_state (pa_context *context, void *data)
{
  const pa_subscription_mask_t events =
      PA_SUBSCRIPTION_MASK_SINK | PA_SUBSCRIPTION_MASK_SOURCE | PA_SUBSCRIPTION_MASK_SERVER;

  if (pa_context_get_state (context) == PA_CONTEXT_READY)
    {
      pa_context_set_subscribe_callback (context, on_event, data);
      tc_sound_operation_forget (pa_context_subscribe (context, events, NULL, NULL));
      tc_sound_server_survey (data);
    }
  else if (!PA_CONTEXT_IS_GOOD (pa_context_get_state (context)))
    report_failure (data);
}

static void
disconnect (TcSoundServer *self)
{
  if (self->context == NULL)
    return;

  pa_context_set_state_callback (self->context, NULL, NULL);
  pa_context_disconnect (self->context);
  g_clear_pointer (&self->context, pa_context_unref);
}

static gboolean
on_retry (gpointer data)
{
  TcSoundServer *self = data;

  tc_media_source_clear (&self->retry_timer);
  if (self->context != NULL && PA_CONTEXT_IS_GOOD (pa_context_get_state (self->context)))
    {
      tc_sound_server_survey (self);
      return G_SOURCE_REMOVE;
    }

  disconnect (self);
  self->context = pa_context_new (pa_glib_mainloop_get_api (self->loop), APP_ID);
  if (pa_context_connect (self->context, NULL, PA_CONTEXT_NOAUTOSPAWN, NULL) < 0)
    report_failure (self);
  else
    pa_context_set_state_callback (self->context, on_state, self);

  return G_SOURCE_REMOVE;
}

void
tc_sound_server_retry (TcSoundServer *self)
{
  if (self->retry_timer == NULL)
    self->retry_timer = tc_media_timeout_new (RETRY_MS, on_retry, self);
}

pa_context *
tc_sound_server_get_context (TcSoundServer *self)
{
  return self->context != NULL && pa_context_get_state (self->context) == PA_CONTEXT_READY
             ? self->context
             : NULL;
}

TcSoundServer *
tc_sound_server_new (TcSurveyFunc on_survey, gpointer data)
{
  TcSoundServer *self = g_new (TcSoundServer, 1);

  *self = (TcSoundServer){ .on_survey = on_survey,
                           .data = data,
                           .loop = pa_glib_mainloop_new (g_main_context_get_thread_default ()),
                           .retry_timer = tc_media_timeout_new (0, on_retry, self) };
  return self;
}

void
tc_sound_server_free (TcSoundServer *self)
{
  disconnect (self);
  tc_media_source_clear (&self->retry_timer);
  g_clear_pointer (&self->survey, tc_sound_survey_unref);
  pa_glib_mainloop_free (self->loop);
  g_free (self);
}
