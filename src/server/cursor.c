/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/cursor.h"

#include "base/clock.h"
#include "mcptt/uri.h"

/* For so long, even what is over is news to a radio that was there. */
#define NEWS_LIFETIME G_TIME_SPAN_MINUTE

TcCursor *
tc_cursor_new (TcGroupLog *log, const TcReader *reader, gpointer owner, guint64 seq)
{
  TcCursor *self = g_new (TcCursor, 1);

  *self = (TcCursor){
    .link.list.data = self, .log = log, .reader = reader, .owner = owner, .position = seq
  };
  return self;
}

void
tc_cursor_free (TcCursor *self)
{
  tc_queue_link_move (&self->link, NULL);
  g_free (self);
}

guint64
tc_cursor_get_progress (const TcCursor *self)
{
  return MAX (self->position, self->replay_end);
}

void
tc_cursor_replay (TcCursor *self)
{
  self->replay_end = tc_cursor_get_progress (self);
  self->absence_end = tc_group_log_get_end (self->log);
  self->position = 0;
}

static gboolean
came_from_reader (const TcCursor *self, const TcChange *change)
{
  return change != NULL
         && (g_strcmp0 (change->origin, self->reader->device) == 0
             || g_strcmp0 (change->origin, TC_CHANGE_ANY_DEVICE) == 0)
         && mcptt_uri_equal (change->by, self->reader->user);
}

/* An old end would make the device believe that its own newer alert is over. */
static gboolean
is_outdated_own_alert (const TcCursor *self, const TcChange *change)
{
  const TcChange *press;

  if (!mcptt_uri_equal (tc_change_get_user (change), self->reader->user))
    return FALSE;

  press = tc_group_log_get_last_press (self->log, self->reader->user);
  return change->seq < self->own_end
         || (came_from_reader (self, press) && change->seq < press->seq);
}

gboolean
tc_cursor_needs (const TcCursor *self, const TcChange *change)
{
  /* A client keeps its own alert through a restart, but not what it knew of the group. */
  gboolean is_replayed_state =
      change->seq <= self->replay_end && tc_change_get_user (change) == NULL;

  if (change->is_removed || (came_from_reader (self, change) && !is_replayed_state)
      || is_outdated_own_alert (self, change))
    return FALSE;

  return self->reader->is_desk
         || (change->seq > self->absence_end
             && tc_clock_now () - change->arrival_time < NEWS_LIFETIME)
         || tc_group_log_is_current (self->log, change);
}

static TcChange *
advance (TcCursor *self)
{
  TcChange *change = self->position < self->replay_end
                         ? tc_group_log_get_next_standing (self->log, self->position)
                         : NULL;

  if (change == NULL || change->seq > self->replay_end)
    {
      self->position = tc_cursor_get_progress (self);
      change = tc_group_log_get_next (self->log, self->position);
    }

  if (change != NULL)
    self->position = change->seq;
  return change;
}

TcChange *
tc_cursor_take (TcCursor *self)
{
  TcChange *change;

  do
    change = advance (self);
  while (change != NULL && (change->seq == self->own_end || !tc_cursor_needs (self, change)));

  return change;
}

TcChange *
tc_cursor_take_own_end (TcCursor *self)
{
  TcChange *end = tc_group_log_get_last_change (self->log, self->reader->user);
  const TcChange *press = tc_group_log_get_last_press (self->log, self->reader->user);
  guint64 progress = tc_cursor_get_progress (self);

  if (end == NULL || end == press || end->seq <= MAX (progress, self->own_end))
    return NULL;

  /* A device that has not heard of the alert can wait until it reads both in their order. */
  if (press != NULL && press->seq > progress && !came_from_reader (self, press))
    return NULL;

  self->own_end = end->seq;
  return end;
}
