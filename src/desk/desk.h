/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/client.h"
#include "desk/board/board.h"
#include "desk/config/config.h"
#include "desk/faults.h"
#include "desk/forward/forwarding.h"
#include "desk/recovery.h"
#include "desk/room/room.h"
#include "desk/units/roster.h"

/* A dispatcher's desk, with or without a window. What the client hears and what the dispatcher does
 * becomes an event, goes to the journal, and only then reaches the board.
 *
 * Signals: "link-changed" for the link's progress, "journal-changed" for its health, "idle" when
 * it is a good time for chores, "stopped". */
#define TC_TYPE_DESK (tc_desk_get_type ())
G_DECLARE_FINAL_TYPE (TcDesk, tc_desk, TC, DESK, GObject)

/* Takes @config, claims the data folder and restores the board, which may take long. */
TcDesk *tc_desk_new (TcConfig *config, GError **error);
/* Likewise, and at once, where tc_recovery_begin() has done that on another thread. */
TcDesk *tc_desk_new_from_recovery (TcConfig *config, TcRecovery *found);

void tc_desk_start (TcDesk *self);
/* For a check. What it journals is forwarded after the next real start. */
void tc_desk_start_without_forwarding (TcDesk *self);

/* Signs off and closes the journal, then emits "stopped". Commands do nothing from here on. */
void tc_desk_stop (TcDesk *self);

const TcConfig *tc_desk_get_config (TcDesk *self);
TcBoard *tc_desk_get_board (TcDesk *self);
TcFaults *tc_desk_get_faults (TcDesk *self);
TcRoster *tc_desk_get_roster (TcDesk *self);

/* NULL for a desk that works alone. */
TcRoom *tc_desk_get_room (TcDesk *self);

/* NULL once stopped. */
TcClient *tc_desk_get_client (TcDesk *self);
TcForwarding *tc_desk_get_forwarding (TcDesk *self);

/* Why the journal cannot be written, or NULL. */
const char *tc_desk_get_journal_problem (TcDesk *self);

/* Whether that is because the disk does not respond. */
gboolean tc_desk_is_stalled (TcDesk *self);

/* A new array of the TcEvents that the journal may lack, because it could not be written. */
GPtrArray *tc_desk_copy_unwritten (TcDesk *self);

/* Why the journal's incidents must not be taken for the board's of the same numbers, or NULL. */
const char *tc_desk_check_history (TcDesk *self);

const char *tc_desk_get_name (TcDesk *self);

/* The name that goes on this desk's actions: the shift's, else the desk's own. */
const char *tc_desk_get_dispatcher (TcDesk *self);

/* Local: these send nothing. An empty @name ends the shift. A note or an outcome may be for an
 * incident that has left the board. */
void tc_desk_change_shift (TcDesk *self, const char *name);
void tc_desk_add_note (TcDesk *self, TcIncident *incident, const char *text);
void tc_desk_give_outcome (TcDesk *self, TcIncident *incident, TcFinding finding);
void tc_desk_tick (TcDesk *self, TcIncident *incident, const char *step, gboolean done);
void tc_desk_record_unit_sent (TcDesk *self, TcIncident *incident, const char *unit);
/* The gaps that the board has now. */
void tc_desk_dismiss_gaps (TcDesk *self);
void tc_desk_record_pause (TcDesk *self, guint seconds);
void tc_desk_record_restart (TcDesk *self);
void tc_desk_acknowledge (TcDesk *self, TcIncident *incident);
/* In a room: makes this desk the incident's owner, or else @colleague, where it then rings. */
void tc_desk_take (TcDesk *self, TcIncident *incident);
void tc_desk_hand_over (TcDesk *self, TcIncident *incident, const TcColleague *colleague);
void tc_desk_close_incident (TcDesk *self, TcIncident *incident, const char *reason);
/* For when the network will never confirm its end. FALSE if the desk has no alert on @group. */
gboolean tc_desk_close_own_alert (TcDesk *self, const char *group, const char *reason);

typedef struct
{
  gboolean end_emergency;
  TcFinding finding;
  const char *note; /* may be NULL */
} TcCancellation;

/* Why this desk cannot cancel @incident, in plain words, or NULL. */
const char *tc_desk_check_cancel (TcDesk *self, TcIncident *incident);

/* Each of these ends in one TC_EVENT_REQUEST_FINISHED. */
void tc_desk_cancel_incident (TcDesk *self, TcIncident *incident,
                              const TcCancellation *cancellation);
/* The active alert of @user on @group. @user may be the desk's own ID. */
void tc_desk_cancel (TcDesk *self, const char *group, const char *user,
                     const TcCancellation *cancellation);
void tc_desk_end_emergency (TcDesk *self, const char *group);
void tc_desk_end_peril (TcDesk *self, const char *group);
/* A fresh position comes as TC_EVENT_POSITION. @incident shows the outcome, and may be NULL. */
void tc_desk_locate (TcDesk *self, const char *user, TcIncident *incident);
/* Those of @group or, with NULL, all. The roster gets the outcomes, and the journal only that they
 * were asked. Without the right, nothing happens. */
void tc_desk_locate_units (TcDesk *self, const char *group);
void tc_desk_track (TcDesk *self, TcIncident *incident, gboolean tracked);
/* @group and @priority may be NULL. */
void tc_desk_raise (TcDesk *self, const char *group, const char *priority);
