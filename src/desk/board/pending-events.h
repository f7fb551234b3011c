/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/incident.h"

/* What the events that are still on their way to the board hold for one incident. The dispatcher
 * has not seen them, so must not be taken to have answered them. */
typedef struct
{
  TcIncident *incident;
  gboolean is_outdated; /* the incident will have changed before the next event */
  gboolean has_alert;   /* if only the same press, heard the other way */
  gboolean may_ring;
  gboolean is_acknowledged; /* by this desk, as on the first half of a double click */
} TcPendingEvents;

/* Oldest first. */
void tc_pending_events_add (TcPendingEvents *self, const TcEvent *event);
