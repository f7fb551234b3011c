/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/record.h"
#include "record/statistics.h"

/* The figures of some incidents: all of a period's, or those of one group, dispatcher or radio. */
typedef struct
{
  char *id; /* a group's or a radio's. This and the name are NULL if there is none. */
  char *name;

  guint incidents;
  guint unacknowledged;
  guint within_target;
  guint outcomes[TC_FINDING_TEST + 1]; /* by TcFinding */
  GArray *waits;                       /* each one's time to acknowledge, or TC_SPAN_NEVER */
} TcTally;

TcTally *tc_tally_new (void);
void tc_tally_free (TcTally *self);

void tc_tally_add (TcTally *self, TcRecord *record, GTimeSpan target);

/* Of the times to acknowledge; see tc_spans_measure(). */
TcSpread tc_tally_measure (const TcTally *self);

/* The name, else the ID, else NULL. */
const char *tc_tally_get_title (const TcTally *self);
