/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/idle-detector.h"

#define QUIET_MS 2000
/* Overdue alerts alone bring a few events each second, for as long as a flood takes to work off. */
#define MOST_QUIET_EVENTS 40
#define MOST_EVENTS 50000

struct _TcIdleDetector
{
  TcIdleDetectorFunc func;
  gpointer data;
  guint timer;
  guint events;
  guint events_at_last_look;
};

static gboolean
on_look (gpointer data)
{
  TcIdleDetector *self = data;
  guint events = self->events;

  if (self->events - self->events_at_last_look > MOST_QUIET_EVENTS && self->events < MOST_EVENTS)
    {
      self->events_at_last_look = self->events;
      return G_SOURCE_CONTINUE;
    }

  self->timer = self->events = self->events_at_last_look = 0;
  self->func (events, self->data);
  return G_SOURCE_REMOVE;
}

TcIdleDetector *
tc_idle_detector_new (TcIdleDetectorFunc func, gpointer data)
{
  TcIdleDetector *self = g_new (TcIdleDetector, 1);

  *self = (TcIdleDetector){ func, data };
  return self;
}

void
tc_idle_detector_free (TcIdleDetector *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_free (self);
}

void
tc_idle_detector_count_event (TcIdleDetector *self)
{
  self->events++;
  if (self->timer == 0)
    self->timer = g_timeout_add (QUIET_MS, on_look, self);
}
