/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/availability.h"

#include "desk/room/rows.h"

typedef struct
{
  gint64 from;
  gint64 until;
  TcService service;
} Interval;

struct _TcAvailability
{
  /* They overlap where the clock was set back, or a fault was noticed after it had begun. */
  GArray *intervals;

  gboolean is_known; /* a record has said how the desk stands */
  gint64 last_time;
  gint64 last_run_end; /* if this run began earlier than that by the clock; else 0 */

  gboolean is_closed;
  TcLinkState link;
  gint64 link_time;
  gboolean refuses_alerts;
  gboolean missed_press; /* that a colleague heard */
};

TcAvailability *
tc_availability_new (void)
{
  TcAvailability *self = g_new0 (TcAvailability, 1);

  self->intervals = g_array_new (FALSE, FALSE, sizeof (Interval));
  return self;
}

void
tc_availability_free (TcAvailability *self)
{
  g_array_unref (self->intervals);
  g_free (self);
}

static TcService
get_service (const TcAvailability *self)
{
  if (self->is_closed)
    return TC_SERVICE_CLOSED;
  if (self->link == TC_LINK_CONNECTING || self->link == TC_LINK_LOST)
    return TC_SERVICE_DEAF;

  return self->link == TC_LINK_DEGRADED || self->refuses_alerts || self->missed_press
             ? TC_SERVICE_DEGRADED
             : TC_SERVICE_LISTENING;
}

static void
add_interval (TcAvailability *self, gint64 from, gint64 until, TcService service)
{
  guint count = self->intervals->len;
  Interval *last = count > 0 ? &g_array_index (self->intervals, Interval, count - 1) : NULL;

  if (from >= until)
    return;

  if (last != NULL && last->until == from && last->service == service)
    last->until = until;
  else
    g_array_append_vals (self->intervals, &(Interval){ from, until, service }, 1);
}

/* Accounts for the time from the last record @until the next. */
static void
advance (TcAvailability *self, gint64 until, gboolean has_crashed)
{
  gint64 from = self->last_time;
  TcService service = has_crashed ? TC_SERVICE_UNKNOWN : get_service (self);

  /* A machine that boots with its clock in 1970 has not been listening for decades. */
  if (from < self->last_run_end && self->last_run_end < until)
    {
      from = self->last_run_end;
      service = TC_SERVICE_UNKNOWN;
    }

  if (self->is_known)
    add_interval (self, from, until, service);
}

static void
follow_start (TcAvailability *self, const TcEvent *event)
{
  self->last_run_end = event->time < self->last_time ? self->last_time : 0;
  self->is_closed = self->refuses_alerts = self->missed_press = FALSE;
  self->link = TC_LINK_CONNECTING;
}

/* A link is found to be lost some time after it last worked. */
static void
follow_link (TcAvailability *self, const TcEvent *event)
{
  if (event->link == TC_LINK_LOST)
    add_interval (self, tc_event_get_true_time (event), event->time, TC_SERVICE_DEAF);

  self->link = event->link;
  self->link_time = event->time;
  self->missed_press = FALSE;
}

/* A colleague's press is in the journal only if this desk did not hear it. As with the room's
 * fault, the doubt lasts until the desk hears an alert itself, or its link changes. */
static void
follow_press (TcAvailability *self, const TcEvent *event)
{
  gint64 pressed = tc_event_get_true_time (event);

  if (event->desk == NULL && event->kind == TC_EVENT_ALERT)
    self->missed_press = FALSE;
  else if (event->desk != NULL && event->group != NULL && pressed >= self->link_time)
    {
      self->missed_press = TRUE;
      add_interval (self, pressed, event->time, TC_SERVICE_DEGRADED);
    }
}

void
tc_availability_follow (TcAvailability *self, const TcEvent *event)
{
  advance (self, event->time, event->kind == TC_EVENT_STARTED && !self->is_closed);

  if (event->kind == TC_EVENT_STARTED)
    follow_start (self, event);
  else if (event->kind == TC_EVENT_STOPPED)
    self->is_closed = TRUE;
  else if (event->kind == TC_EVENT_LINK)
    follow_link (self, event);
  else if (event->kind == TC_EVENT_OVERLOAD)
    self->refuses_alerts = event->text != NULL;
  else if (tc_row_is_press (event) && event->via != TC_VIA_OFF_NETWORK)
    follow_press (self, event);

  self->is_known |= event->kind == TC_EVENT_STARTED || event->kind == TC_EVENT_LINK;
  self->last_time = event->time;
}

void
tc_availability_finish (TcAvailability *self, gboolean is_running)
{
  advance (self, G_MAXINT64, !is_running && !self->is_closed);
}

/* The beginning or the end of an interval. */
typedef struct
{
  gint64 time;
  TcService service;
  int step;
} Edge;

static int
compare_edges (gconstpointer a, gconstpointer b)
{
  const Edge *one = a;
  const Edge *other = b;

  return (one->time > other->time) - (one->time < other->time);
}

/* @depths counts the intervals of each service that cover a moment. */
static TcService
find_worst (const int depths[TC_N_SERVICES])
{
  for (int service = TC_N_SERVICES - 1; service >= 0; service--)
    if (depths[service] > 0)
      return (TcService) service;

  return TC_SERVICE_UNKNOWN;
}

void
tc_availability_measure (const TcAvailability *self, gint64 from, gint64 to,
                         GTimeSpan out_spans[TC_N_SERVICES])
{
  g_autoptr (GArray) edges = g_array_new (FALSE, FALSE, sizeof (Edge));
  int depths[TC_N_SERVICES] = { 0 };
  gint64 reached = from;

  g_return_if_fail (from <= to);

  for (guint i = 0; i < self->intervals->len; i++)
    {
      const Interval *interval = &g_array_index (self->intervals, Interval, i);
      const Edge ends[] = { { MAX (interval->from, from), interval->service, 1 },
                            { MIN (interval->until, to), interval->service, -1 } };

      if (ends[0].time < ends[1].time)
        g_array_append_vals (edges, ends, G_N_ELEMENTS (ends));
    }

  g_array_sort (edges, compare_edges);
  memset (out_spans, 0, TC_N_SERVICES * sizeof *out_spans);
  for (guint i = 0; i < edges->len; i++)
    {
      const Edge *edge = &g_array_index (edges, Edge, i);

      out_spans[find_worst (depths)] += edge->time - reached;
      depths[edge->service] += edge->step;
      reached = edge->time;
    }

  out_spans[TC_SERVICE_UNKNOWN] += to - reached;
}
