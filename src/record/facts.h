/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/archive.h"

/* A record in words, the same on the screen and on paper. */

typedef struct
{
  const char *label;
  char *value;
} TcFact;

/* TcFacts. Those that are not known are left out. */
GArray *tc_facts_list (TcRecord *record, const TcConfig *config);

/* "Cancelled by Desk 1", "Active, not acknowledged". */
char *tc_facts_describe_state (TcRecord *record);

/* "4 s", "12 min 5 s", "3 h 12 min", "2 d 3 h"; a dash if negative, and words for TC_SPAN_NEVER. */
char *tc_facts_describe_span (GTimeSpan span);
