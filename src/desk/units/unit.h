/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"
#include "geo/mercator.h"

/* A unit is a member of one of the desk's groups. What is known of it comes from the documents and
 * the network alone, and is forgotten when the desk closes. Emits "changed". */

/* Strings are NULL where nothing is known. Times are Unix microseconds, and 0 for never. */
typedef struct
{
  char *id;
  char *name;
  char *phone;
  GPtrArray *groups; /* URIs */
  char *group_names;
  gboolean is_dispatcher;

  McpttPosition position;
  TcWorldPoint point; /* the same, on the map */
  gint64 position_received;
  gint64 heard_time;

  struct
  {
    gint64 fix;
    gint64 heard;
  } steady; /* on the clock of tc_clock_now() */

  McpttOutcome locate_outcome;
  char *locate_reason;
} TcUnitState;

#define TC_TYPE_UNIT (tc_unit_get_type ())
G_DECLARE_FINAL_TYPE (TcUnit, tc_unit, TC, UNIT, GObject)

TcUnit *tc_unit_new (const char *id);
const TcUnitState *tc_unit_get_state (TcUnit *self);

/* The name, else the ID. */
const char *tc_unit_get_title (TcUnit *self);

gboolean tc_unit_is_fix_stale (TcUnit *self);

/* Whether it has an active incident of its own. */
gboolean tc_unit_is_in_danger (TcUnit *self, TcBoard *board);

/* An incident on @board to which it has been sent, or NULL. */
TcIncident *tc_unit_find_assignment (TcUnit *self, TcBoard *board);

/* Of the incidents that ring, a search for units looks at no more than these. */
#define TC_MAX_RINGING_SOUGHT 200

/* For the roster alone: change the state that the first returns, then call the second. */
TcUnitState *tc_unit_edit (TcUnit *self);
void tc_unit_changed (TcUnit *self);
