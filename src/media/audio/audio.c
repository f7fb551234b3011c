/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The crossing between the main thread and the engine's. */

#include "media/audio/audio.h"

#include "media/audio/engine.h"
#include "media/thread.h"

struct _TcAudio
{
  TcAudioReportFunc on_report;
  gpointer data;
  TcMediaThread *thread;
  TcEngine *engine; /* for that thread alone */
  GAsyncQueue *reports;
  GSource *source;
  char *first_devices[TC_N_SOUND_ROLES];
  int peaks[TC_N_SOUND_ROLES]; /* atomic */
};

typedef struct
{
  TcAudio *audio;
  TcAudioCommand command;
} Order;

static void
post_report (const TcAudioReport *report, gpointer data)
{
  TcAudio *self = data;

  g_async_queue_push (self->reports, g_memdup2 (report, sizeof *report));
  g_source_set_ready_time (self->source, 0);
}

static gboolean
deliver_report (TcAudio *self)
{
  g_autofree TcAudioReport *report = g_async_queue_try_pop (self->reports);

  if (report == NULL)
    return FALSE;

  self->on_report (report, self->data);
  g_clear_pointer (&report->spurt, tc_spurt_free);
  g_clear_pointer (&report->survey, tc_sound_survey_unref);
  return TRUE;
}

/* One a turn, so that alerts come in between. */
static gboolean
dispatch (GSource *source, GSourceFunc unused, gpointer data)
{
  g_source_set_ready_time (source, -1);
  if (deliver_report (data))
    g_source_set_ready_time (source, 0);

  return G_SOURCE_CONTINUE;
}

static void
carry_out (gpointer data)
{
  g_autofree Order *order = data;
  TcAudioCommand *command = &order->command;

  tc_engine_obey (order->audio->engine, command);
  g_clear_pointer (&command->ports, tc_ports_unref);
  g_clear_pointer (&command->clip, g_bytes_unref);
  g_free ((char *) command->device);
}

void
tc_audio_send (TcAudio *self, const TcAudioCommand *command)
{
  Order *order;

  g_return_if_fail (self != NULL && command != NULL);

  order = g_new (Order, 1);
  *order = (Order){ self, *command };
  order->command.device = g_strdup (command->device);
  if (command->ports != NULL)
    tc_ports_ref (command->ports);
  if (command->clip != NULL)
    g_bytes_ref (command->clip);

  tc_media_thread_call (self->thread, carry_out, order);
}

double
tc_audio_get_level (TcAudio *self, TcSoundRole role)
{
  g_return_val_if_fail (self != NULL && role < TC_N_SOUND_ROLES, 0);

  return (double) g_atomic_int_get (&self->peaks[role]) / G_MAXINT16;
}

static void
start_engine (gpointer data)
{
  TcAudio *self = data;

  self->engine = tc_engine_new (self->peaks, post_report, self);
  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    {
      g_autofree char *device = g_steal_pointer (&self->first_devices[role]);

      tc_engine_obey (self->engine,
                      &(TcAudioCommand){ .kind = TC_AUDIO_CHOOSE, .role = role, .device = device });
    }
}

static void
stop_engine (gpointer data)
{
  tc_engine_free (((TcAudio *) data)->engine);
}

TcAudio *
tc_audio_new (const char *speaker, const char *microphone, TcAudioReportFunc on_report,
              gpointer data)
{
  static GSourceFuncs funcs = { .dispatch = dispatch };
  TcAudio *self = g_new (TcAudio, 1);

  *self = (TcAudio){ .on_report = on_report,
                     .data = data,
                     .thread = tc_media_thread_new ("audio"),
                     .first_devices = { g_strdup (speaker), g_strdup (microphone) },
                     .reports = g_async_queue_new (),
                     .source = g_source_new (&funcs, sizeof (GSource)) };
  g_source_set_callback (self->source, NULL, self, NULL);
  g_source_attach (self->source, NULL);

  tc_media_thread_call (self->thread, start_engine, self);
  return self;
}

void
tc_audio_free (TcAudio *self)
{
  tc_media_thread_call (self->thread, stop_engine, self);
  tc_media_thread_free (self->thread);
  while (deliver_report (self))
    continue;

  tc_media_source_clear (&self->source);
  g_async_queue_unref (self->reports);
  g_free (self);
}
