/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/audio/devices.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "media/audio/sound-server.h"
#include "media/thread.h"

#define FRAME_SIZE ((guint32) (TC_FRAME_SAMPLES * sizeof (gint16)))
#define SPEAKER_FRAMES 2 /* of delay, in the sound server and the device together */
#define SURVEY_WAIT_MS 5000

typedef struct
{
  TcDevices *devices;
  char *name;
  gboolean is_wanted;
  gboolean is_usable;   /* by the last survey */
  gboolean is_surveyed; /* since it was chosen */
  char *failure;        /* of its stream, until the next opens */
  pa_stream *stream;
  gint16 frame[TC_FRAME_SAMPLES]; /* the sound server's pieces need not be whole frames */
  gsize offset;                   /* how many bytes of it have been played or captured */
} Device;

struct _TcDevices
{
  const TcDevicesHandlers *handlers;
  gpointer data;
  TcSoundServer *server;
  Device devices[TC_N_SOUND_ROLES];
};

static gboolean
is_none (const Device *device)
{
  return g_strcmp0 (device->name, TC_SOUND_NONE) == 0;
}

static void
on_writable (pa_stream *stream, size_t size, void *data)
{
  Device *device = data;

  for (gsize piece; size > 0; size -= piece)
    {
      if (device->offset == 0)
        device->devices->handlers->fill (device->frame, device->devices->data);

      piece = MIN (size, FRAME_SIZE - device->offset);
      pa_stream_write (stream, (guint8 *) device->frame + device->offset, piece, NULL, 0,
                       PA_SEEK_RELATIVE);
      device->offset = (device->offset + piece) % FRAME_SIZE;
    }
}

static void
capture (Device *device, const guint8 *bytes, gsize size)
{
  for (gsize piece; size > 0; size -= piece, bytes += piece)
    {
      piece = MIN (size, FRAME_SIZE - device->offset);
      memcpy ((guint8 *) device->frame + device->offset, bytes, piece);
      device->offset = (device->offset + piece) % FRAME_SIZE;

      if (device->offset == 0)
        device->devices->handlers->captured (device->frame, device->devices->data);
    }
}

static void
on_readable (pa_stream *stream, size_t available, void *data)
{
  const void *bytes = NULL;
  size_t size = 0;

  while (pa_stream_peek (stream, &bytes, &size) == 0 && size > 0)
    {
      if (bytes != NULL)
        capture (data, bytes, size);
      pa_stream_drop (stream);
    }
}

static void
disconnect_when_ready (pa_stream *stream, void *unused)
{
  if (pa_stream_get_state (stream) == PA_STREAM_READY)
    pa_stream_disconnect (stream);
}

/* One that is still being made cannot be disconnected yet, and would be left open for good. */
static void
close_stream (Device *device)
{
  if (device->stream == NULL)
    return;

  pa_stream_set_write_callback (device->stream, NULL, NULL);
  pa_stream_set_read_callback (device->stream, NULL, NULL);
  pa_stream_set_state_callback (device->stream, disconnect_when_ready, NULL);
  disconnect_when_ready (device->stream, NULL);
  g_clear_pointer (&device->stream, pa_stream_unref);
}

static void
note_failure (Device *device, pa_context *context)
{
  g_free (device->failure);
  device->failure = g_strdup_printf (_ ("The sound server does not let us use the device: %s."),
                                     pa_strerror (pa_context_errno (context)));
  device->is_usable = FALSE;
  close_stream (device);
  tc_sound_server_survey (device->devices->server);
}

static void
on_stream_state (pa_stream *stream, void *data)
{
  if (pa_stream_get_state (stream) == PA_STREAM_FAILED)
    note_failure (data, pa_stream_get_context (stream));
}

static void
open_stream (Device *device, TcSoundRole role, pa_context *context)
{
  static const pa_sample_spec format = { PA_SAMPLE_S16NE, TC_SAMPLE_RATE, 1 };
  static const pa_buffer_attr buffer = { .maxlength = G_MAXUINT32,
                                         .tlength = SPEAKER_FRAMES * FRAME_SIZE,
                                         .prebuf = G_MAXUINT32,
                                         .minreq = FRAME_SIZE / 2,
                                         .fragsize = FRAME_SIZE / 2 };
  /* If a chosen device is unplugged, the sound server must not put another in its place. */
  pa_stream_flags_t flags =
      PA_STREAM_ADJUST_LATENCY | (device->name != NULL ? PA_STREAM_DONT_MOVE : 0);
  int result = -1;

  device->offset = 0;
  device->stream = pa_stream_new (context, _ ("Speech"), &format, NULL);
  if (device->stream != NULL && role == TC_SOUND_SPEAKER)
    {
      pa_stream_set_write_callback (device->stream, on_writable, device);
      result =
          pa_stream_connect_playback (device->stream, device->name, &buffer, flags, NULL, NULL);
    }
  else if (device->stream != NULL)
    {
      pa_stream_set_read_callback (device->stream, on_readable, device);
      result = pa_stream_connect_record (device->stream, device->name, &buffer, flags);
    }

  if (result < 0)
    note_failure (device, context);
  else
    pa_stream_set_state_callback (device->stream, on_stream_state, device);
}

static void
update_stream (TcDevices *self, TcSoundRole role)
{
  Device *device = &self->devices[role];
  pa_context *context = tc_sound_server_get_context (self->server);

  if (!device->is_wanted || !device->is_usable || context == NULL)
    close_stream (device);
  else if (device->stream == NULL)
    open_stream (device, role, context);
}

/* A stream's failure is told by one survey. The next, a second later, tries again. */
static char *
find_problem (Device *device, TcSoundRole role, const TcSoundSurvey *survey, const char *failure)
{
  g_autofree char *stream_failure = g_steal_pointer (&device->failure);
  char *problem;

  if (is_none (device))
    return NULL;

  problem =
      failure != NULL ? g_strdup (failure) : tc_sound_survey_judge (survey, role, device->name);
  if (problem != NULL || stream_failure == NULL)
    return problem;

  tc_sound_server_retry (device->devices->server);
  return g_steal_pointer (&stream_failure);
}

static void
on_survey (TcSoundSurvey *taken, const char *failure, gpointer data)
{
  g_autoptr (TcSoundSurvey) survey = taken;
  TcDevices *self = data;

  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    {
      Device *device = &self->devices[role];

      survey->problems[role] = find_problem (device, role, survey, failure);
      device->is_usable = survey->problems[role] == NULL && !is_none (device);
      device->is_surveyed = TRUE;
      update_stream (self, role);
    }

  self->handlers->surveyed (survey, self->data);
}

void
tc_devices_choose (TcDevices *self, TcSoundRole role, const char *name)
{
  Device *device = &self->devices[role];

  tc_text_set (&device->name, name);
  device->is_usable = device->is_surveyed = FALSE;
  close_stream (device);
  tc_sound_server_survey (self->server);
}

void
tc_devices_set_wanted (TcDevices *self, TcSoundRole role, gboolean is_wanted)
{
  self->devices[role].is_wanted = is_wanted;
  update_stream (self, role);
}

gboolean
tc_devices_lack (TcDevices *self, TcSoundRole role)
{
  const Device *device = &self->devices[role];

  return is_none (device) || (device->is_surveyed && !device->is_usable);
}

TcDevices *
tc_devices_new (const TcDevicesHandlers *handlers, gpointer data)
{
  TcDevices *self = g_new (TcDevices, 1);

  *self =
      (TcDevices){ handlers, data, tc_sound_server_new (on_survey, self), { { self }, { self } } };
  return self;
}

void
tc_devices_free (TcDevices *self)
{
  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    {
      close_stream (&self->devices[role]);
      g_free (self->devices[role].name);
      g_free (self->devices[role].failure);
    }

  tc_sound_server_free (self->server);
  g_free (self);
}

static void
keep_survey (TcSoundSurvey *survey, gpointer data)
{
  TcSoundSurvey **kept = data;

  if (*kept == NULL)
    *kept = tc_sound_survey_ref (survey);
}

static gboolean
on_no_survey (gpointer devices)
{
  on_survey (tc_sound_survey_new (), _ ("The sound server does not answer."), devices);
  return G_SOURCE_REMOVE;
}

TcSoundSurvey *
tc_devices_survey_once (const char *speaker, const char *microphone)
{
  static const TcDevicesHandlers handlers = { .surveyed = keep_survey };
  g_autoptr (GMainContext) context = g_main_context_new ();
  TcSoundSurvey *survey = NULL;
  TcDevices *self;
  GSource *timeout;

  g_main_context_push_thread_default (context);
  self = tc_devices_new (&handlers, &survey);
  tc_devices_choose (self, TC_SOUND_SPEAKER, speaker);
  tc_devices_choose (self, TC_SOUND_MICROPHONE, microphone);
  timeout = tc_media_timeout_new (SURVEY_WAIT_MS, on_no_survey, self);

  while (survey == NULL)
    g_main_context_iteration (context, TRUE);

  tc_media_source_clear (&timeout);
  tc_devices_free (self);
  g_main_context_pop_thread_default (context);
  return survey;
}
