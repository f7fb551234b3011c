/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/pack.h"
#include "desk/journal/event.h"

/* What has been done for an incident: the steps of its checklist, or the units sent to it. Each is
 * a GArray of TcStepTaken in the order of time, or NULL while it is empty. */
typedef struct
{
  char *key; /* the step's words, or the unit's URI */
  char *label;
  char *dispatcher;
  gint64 time;
  gboolean
      is_done; /* one that is taken back stays, so that a colleague's older tick cannot return */
} TcStepTaken;

/* NULL unless it is done. */
const TcStepTaken *tc_steps_find (const GArray *steps, const char *key);

/* In a room, the latest word on a step counts, in whatever order the events arrive. */
void tc_steps_set (GArray **steps, const char *key, const char *label, gboolean is_done,
                   const TcEvent *event);

void tc_steps_pack (GArray **steps, TcPack *pack);
