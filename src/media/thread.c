/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/thread.h"

struct _TcMediaThread
{
  GMainLoop *loop;
  GThread *thread;
};

typedef struct
{
  TcMediaFunc func;
  gpointer data;
} Call;

static gpointer
run (gpointer loop)
{
  g_main_context_push_thread_default (g_main_loop_get_context (loop));
  g_main_loop_run (loop);
  g_main_context_pop_thread_default (g_main_loop_get_context (loop));
  return NULL;
}

TcMediaThread *
tc_media_thread_new (const char *name)
{
  g_autoptr (GMainContext) context = g_main_context_new ();
  TcMediaThread *self = g_new (TcMediaThread, 1);

  self->loop = g_main_loop_new (context, FALSE);
  self->thread = g_thread_new (name, run, self->loop);
  return self;
}

void
tc_media_thread_free (TcMediaThread *self)
{
  tc_media_thread_call (self, (TcMediaFunc) g_main_loop_quit, self->loop);
  g_thread_join (self->thread);
  g_main_loop_unref (self->loop);
  g_free (self);
}

static gboolean
on_call (gpointer data)
{
  const Call *call = data;

  call->func (call->data);
  return G_SOURCE_REMOVE;
}

void
tc_media_thread_call (TcMediaThread *self, TcMediaFunc func, gpointer data)
{
  g_autoptr (GSource) source = g_idle_source_new ();

  g_source_set_priority (source, G_PRIORITY_HIGH);
  g_source_set_callback (source, on_call, g_memdup2 (&(Call){ func, data }, sizeof (Call)), g_free);
  g_source_attach (source, g_main_loop_get_context (self->loop));
}

GSource *
tc_media_timeout_new (guint interval_ms, GSourceFunc func, gpointer data)
{
  GSource *source = g_timeout_source_new (interval_ms);

  g_source_set_callback (source, func, data, NULL);
  g_source_attach (source, g_main_context_get_thread_default ());
  return source;
}

void
tc_media_source_clear (GSource **source)
{
  if (*source != NULL)
    g_source_destroy (*source);
  g_clear_pointer (source, g_source_unref);
}
