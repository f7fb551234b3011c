/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/job-progress.h"
#include "desk/config/config.h"
#include "record/availability.h"
#include "record/tally.h"

/* A period's figures, the same as JSON and on paper. docs/history.md defines each. */

#define TC_HOURS_PER_DAY 24

typedef struct
{
  gint64 from; /* the part of the period asked for that has passed */
  gint64 to;
  GTimeSpan target; /* for acknowledging; 0 if the desk has none */

  TcTally *all;
  guint late;     /* incidents that were delivered late */
  gint64 refused; /* alerts that an overloaded desk turned away */
  guint by_hour[TC_HOURS_PER_DAY];

  /* TcTallies, the largest first. */
  GPtrArray *groups;
  GPtrArray *dispatchers;
  GPtrArray *false_alarm_radios; /* those with more than one, by their number */

  GTimeSpan service[TC_N_SERVICES];
  GPtrArray *warnings; /* sentences on what the figures may lack */
} TcSummary;

typedef struct
{
  const TcConfig *config;
  gint64 from; /* as in a TcFilter */
  gint64 to;
  gboolean desk_is_running;
  const GPtrArray *unwritten; /* TcEvents that the journal lacks. This and the next may be NULL. */
  TcJobProgress *progress;
} TcSummaryJob;

/* Reads the whole journal, on any thread. */
TcSummary *tc_summary_new (const TcSummaryJob *job, GError **error);
void tc_summary_free (TcSummary *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSummary, tc_summary_free)
