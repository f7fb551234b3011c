/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"
#include "desk/units/unit.h"

/* The units of the desk's groups. Emits "moved" when any has a new position, and "located" with the
 * user and the McpttPosition of each answer that no incident takes. */
#define TC_TYPE_ROSTER (tc_roster_get_type ())
G_DECLARE_FINAL_TYPE (TcRoster, tc_roster, TC, ROSTER, GObject)

/* @account must outlive it. */
TcRoster *tc_roster_new (const TcAccount *account);

/* Catches up with the account's documents. */
void tc_roster_follow_documents (TcRoster *self);

/* Takes note of who has been heard, and where. */
void tc_roster_follow_event (TcRoster *self, const TcEvent *event);

/* The answer of a user who has no incident, which is not journalled. */
void tc_roster_take_report (TcRoster *self, const char *user, const McpttPosition *position);

/* How the last attempt to locate @user stands. */
void tc_roster_follow_locate (TcRoster *self, const char *user, McpttOutcome outcome,
                              const char *reason);

/* TcUnits by name. */
GListModel *tc_roster_get_units (TcRoster *self);

/* NULL if the user is in none of the desk's groups. */
TcUnit *tc_roster_find (TcRoster *self, const char *user);

typedef struct
{
  TcUnit *unit;
  double metres;
} TcNearUnit;

/* The set of TcUnits whose incidents have ended, and are still on @board. */
GHashTable *tc_roster_find_ended_callers (TcRoster *self, TcBoard *board);

/* At most @limit TcNearUnits that could help at @incident: those with a fresh position first, and
 * no dispatcher, nor any that has an incident of its own on @board. */
GArray *tc_roster_list_nearest (TcRoster *self, TcBoard *board, TcIncident *incident, guint limit);
