/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/journal/event.h"

/* How much of a period a desk was listening, by its journal. Only what the journal vouches for
 * counts as listening. */
typedef struct _TcAvailability TcAvailability;

/* Where two accounts of a moment differ, the later in this list stands. */
typedef enum
{
  TC_SERVICE_LISTENING,
  TC_SERVICE_DEGRADED, /* some alerts could not get through */
  TC_SERVICE_DEAF,     /* signing on, or without a link */
  TC_SERVICE_CLOSED,
  TC_SERVICE_UNKNOWN, /* before the journal began, or between a last record and a crash's restart */
  TC_N_SERVICES
} TcService;

TcAvailability *tc_availability_new (void);
void tc_availability_free (TcAvailability *self);

/* Call it for each event of the journal, in order. */
void tc_availability_follow (TcAvailability *self, const TcEvent *event);

/* Call it after the last. Unless the desk @is_running, a journal without a stop ends in a crash. */
void tc_availability_finish (TcAvailability *self, gboolean is_running);

/* Divides the whole of the period among the TcServices. */
void tc_availability_measure (const TcAvailability *self, gint64 from, gint64 to,
                              GTimeSpan out_spans[TC_N_SERVICES]);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcAvailability, tc_availability_free)
