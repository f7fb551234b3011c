/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/faults.h"
#include "desk/journal/journal.h"
#include "desk/room/colleagues.h"

/* A desk's place in its room. It passes on what the journal has, journals what colleagues have
 * heard and done, and knows who is on duty. The desk never waits for it. Emits "changed". */
#define TC_TYPE_ROOM (tc_room_get_type ())
G_DECLARE_FINAL_TYPE (TcRoom, tc_room, TC, ROOM, GObject)

typedef struct
{
  gboolean is_connected;
  char *problem;      /* why it is not; NULL too before the first attempt has ended */
  GArray *colleagues; /* TcColleagues; empty while it is not connected */
  gint64 passed_over; /* rows that could not be used, since the start */
} TcRoomState;

/* All four must last until tc_room_stop(). */
TcRoom *tc_room_new (const TcConfig *config, TcBoard *board, TcJournal *journal, TcFaults *faults);
void tc_room_start (TcRoom *self);

/* Passes on what is left and signs off, if that takes no more than a moment. */
void tc_room_stop (TcRoom *self);

const TcRoomState *tc_room_get_state (TcRoom *self);

/* Call when the groups that the desk hears may have changed. */
void tc_room_follow_link (TcRoom *self);
