/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/lull.h"

#include <malloc.h>

#define QUIET_MS 2000
/* Overdue alerts alone bring a few events each second, for as long as a flood takes to work off. */
#define MOST_QUIET_EVENTS 40
#define MOST_EVENTS 50000
/* A SIP transaction over UDP lasts 32 seconds, and holds ten times the memory of its alert. */
#define TRANSACTIONS_END_S 36
#define EVENTS_WORTH_TRIMMING 500

struct _TcLull
{
  void (*func) (gpointer data);
  gpointer data;
  guint timer;
  guint events;
  guint events_at_last_look;
  guint trim_timer;
};

/* The C library would keep a flood's memory for ever. */
static gboolean
on_transactions_ended (gpointer data)
{
  TcLull *self = data;

  self->trim_timer = 0;
#ifdef __GLIBC__
  malloc_trim (0);
#endif
  return G_SOURCE_REMOVE;
}

static gboolean
on_look (gpointer data)
{
  TcLull *self = data;

  if (self->events - self->events_at_last_look > MOST_QUIET_EVENTS && self->events < MOST_EVENTS)
    {
      self->events_at_last_look = self->events;
      return G_SOURCE_CONTINUE;
    }

  if (self->events >= EVENTS_WORTH_TRIMMING)
    {
      g_clear_handle_id (&self->trim_timer, g_source_remove);
      self->trim_timer = g_timeout_add_seconds (TRANSACTIONS_END_S, on_transactions_ended, self);
    }

  self->timer = self->events = self->events_at_last_look = 0;
  self->func (self->data);
  return G_SOURCE_REMOVE;
}

TcLull *
tc_lull_new (void (*func) (gpointer data), gpointer data)
{
  TcLull *self = g_new (TcLull, 1);

  *self = (TcLull){ func, data };
  return self;
}

void
tc_lull_free (TcLull *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_handle_id (&self->trim_timer, g_source_remove);
  g_free (self);
}

void
tc_lull_disturb (TcLull *self)
{
  self->events++;
  if (self->timer == 0)
    self->timer = g_timeout_add (QUIET_MS, on_look, self);
}
