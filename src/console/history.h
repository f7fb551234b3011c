/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"
#include "record/archive.h"

/* The archive of a running desk: read off the main thread when it is first wanted, and from then on
 * kept up with the board. Emits "changed". */
#define TC_TYPE_HISTORY (tc_history_get_type ())
G_DECLARE_FINAL_TYPE (TcHistory, tc_history, TC, HISTORY, GObject)

TcHistory *tc_history_new (TcDesk *desk, gboolean is_exercise);
TcDesk *tc_history_get_desk (TcHistory *self);
gboolean tc_history_is_exercise (TcHistory *self);

/* Starts reading, unless that is done or under way. */
void tc_history_load (TcHistory *self);

/* NULL until it has been read. */
TcArchive *tc_history_get_archive (TcHistory *self);

/* Why the last attempt to read failed, or NULL. */
const char *tc_history_get_problem (TcHistory *self);

/* A new array of the TcEvents that the journal may lack, because it could not be written. */
GPtrArray *tc_history_copy_unwritten (TcHistory *self);
