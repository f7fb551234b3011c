/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/refresh-throttle.h"

#define INTERVAL_MS 250
/* More changes than this in one interval are a flood, and so are half as many at its very start. */
#define FLOOD 12
#define ONSET (30 * G_TIME_SPAN_MILLISECOND)
/* By then the next frame has been painted, or is due and has the higher priority. */
#define FOLLOW_UP_MS 20

struct _TcRefreshThrottle
{
  GObject parent_instance;

  gint64 start; /* of the first interval */
  guint changes;
  gboolean flooded;
  guint timer;
  guint follow_up_timer;
};

G_DEFINE_FINAL_TYPE (TcRefreshThrottle, tc_refresh_throttle, G_TYPE_OBJECT)

static guint refresh_signal;
static guint follow_up_signal;

static gboolean
on_follow_up (gpointer data)
{
  TcRefreshThrottle *self = data;

  self->follow_up_timer = 0;
  g_signal_emit (self, follow_up_signal, 0);
  return G_SOURCE_REMOVE;
}

static void
refresh (TcRefreshThrottle *self)
{
  g_signal_emit (self, refresh_signal, 0);
  if (self->follow_up_timer == 0)
    self->follow_up_timer =
        g_timeout_add_full (G_PRIORITY_DEFAULT_IDLE, FOLLOW_UP_MS, on_follow_up, self, NULL);
}

static gboolean
on_interval (gpointer data)
{
  TcRefreshThrottle *self = data;
  gboolean was_flooded = self->flooded;

  self->flooded = self->changes > FLOOD;
  self->changes = 0;
  if (was_flooded)
    refresh (self);

  if (!self->flooded)
    self->timer = 0;
  return self->timer != 0;
}

static void
on_board_changed (TcRefreshThrottle *self)
{
  gint64 now = g_get_monotonic_time ();

  if (self->timer == 0)
    {
      self->start = now;
      self->timer = g_timeout_add (INTERVAL_MS, on_interval, self);
    }

  self->flooded |= ++self->changes > (now - self->start < ONSET ? FLOOD / 2 : FLOOD);
  if (!self->flooded)
    refresh (self);
}

TcRefreshThrottle *
tc_refresh_throttle_get_for_board (TcBoard *board)
{
  TcRefreshThrottle *self = g_object_get_data (G_OBJECT (board), "throttle");

  if (self == NULL)
    {
      self = g_object_new (TC_TYPE_REFRESH_THROTTLE, NULL);
      g_object_set_data_full (G_OBJECT (board), "throttle", self, g_object_unref);

      /* This handler runs after the others, which may have noted something for the refresh. */
      g_signal_connect_object (board, "changed", G_CALLBACK (on_board_changed), self,
                               G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    }

  return self;
}

gboolean
tc_refresh_throttle_is_flooded (TcRefreshThrottle *self)
{
  return self->flooded;
}

static void
tc_refresh_throttle_finalize (GObject *object)
{
  TcRefreshThrottle *self = TC_REFRESH_THROTTLE (object);

  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_handle_id (&self->follow_up_timer, g_source_remove);

  G_OBJECT_CLASS (tc_refresh_throttle_parent_class)->finalize (object);
}

static void
tc_refresh_throttle_class_init (TcRefreshThrottleClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_refresh_throttle_finalize;

  refresh_signal = g_signal_new ("refresh", TC_TYPE_REFRESH_THROTTLE, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
  follow_up_signal = g_signal_new ("follow-up", TC_TYPE_REFRESH_THROTTLE, G_SIGNAL_RUN_LAST, 0,
                                   NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
tc_refresh_throttle_init (TcRefreshThrottle *self)
{
}
