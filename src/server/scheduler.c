/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/scheduler.h"

/* So many radios are served between two looks at the sockets. */
#define BATCH_SIZE 32

/* However busy the sockets and the desks are, radios get one batch in this time. */
#define TICK_MS 50

struct _TcScheduler
{
  TcSchedulerFunc func;
  GQueue desks;
  GQueue radios;
  guint desk_idle;
  guint radio_idle;
  guint tick;
  gint64 favour_end; /* until this monotonic time, radios are served on the tick alone */
};

static gboolean
on_desks_due (gpointer data)
{
  TcScheduler *self = data;

  while (!g_queue_is_empty (&self->desks))
    self->func (tc_queue_link_pop (&self->desks));

  self->desk_idle = 0;
  return G_SOURCE_REMOVE;
}

static void
serve_radios (TcScheduler *self)
{
  for (guint i = 0; i < BATCH_SIZE && !g_queue_is_empty (&self->radios); i++)
    self->func (tc_queue_link_pop (&self->radios));
}

static gboolean
on_idle (gpointer data)
{
  TcScheduler *self = data;

  if (g_queue_is_empty (&self->radios) || g_get_monotonic_time () < self->favour_end)
    {
      self->radio_idle = 0;
      return G_SOURCE_REMOVE;
    }

  serve_radios (self);
  return G_SOURCE_CONTINUE;
}

static gboolean
on_tick (gpointer data)
{
  TcScheduler *self = data;

  serve_radios (self);
  if (g_queue_is_empty (&self->radios))
    {
      self->tick = 0;
      return G_SOURCE_REMOVE;
    }

  if (self->radio_idle == 0)
    self->radio_idle = g_idle_add (on_idle, self);
  return G_SOURCE_CONTINUE;
}

void
tc_scheduler_add (TcScheduler *self, TcQueueLink *link, gboolean is_desk)
{
  GQueue *queue = is_desk ? &self->desks : &self->radios;

  if (link->queue != queue)
    tc_queue_link_move (link, queue);

  if (is_desk && self->desk_idle == 0)
    self->desk_idle = g_idle_add_full (G_PRIORITY_HIGH, on_desks_due, self, NULL);
  if (!is_desk && self->radio_idle == 0)
    self->radio_idle = g_idle_add (on_idle, self);
  if (!is_desk && self->tick == 0)
    self->tick = g_timeout_add (TICK_MS, on_tick, self);
}

void
tc_scheduler_favour_desks (TcScheduler *self)
{
  self->favour_end = g_get_monotonic_time () + TICK_MS * G_TIME_SPAN_MILLISECOND;
}

TcScheduler *
tc_scheduler_new (TcSchedulerFunc func)
{
  TcScheduler *self = g_new0 (TcScheduler, 1);

  self->func = func;
  return self;
}

void
tc_scheduler_free (TcScheduler *self)
{
  g_clear_handle_id (&self->desk_idle, g_source_remove);
  g_clear_handle_id (&self->radio_idle, g_source_remove);
  g_clear_handle_id (&self->tick, g_source_remove);
  g_free (self);
}
