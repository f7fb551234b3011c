/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/worker.h"
#include "desk/desk.h"
#include "record/archive.h"

/* The archive of a running desk, which only threads touch. It catches up with the journal when the
 * desk is idle, and before each query. Emits "changed" when answers may be out of date, but only a
 * few times a second. */
#define TC_TYPE_HISTORY (tc_history_get_type ())
G_DECLARE_FINAL_TYPE (TcHistory, tc_history, TC, HISTORY, GObject)

TcHistory *tc_history_new (TcDesk *desk, gboolean is_exercise);
TcDesk *tc_history_get_desk (TcHistory *self);
gboolean tc_history_is_exercise (TcHistory *self);

/* It may be called a second time after a failure. */
typedef gboolean (*TcHistoryQueryFunc) (TcArchive *archive, gpointer data, GError **error);

/* Runs @func on a thread, after the earlier queries, and then @done on the main one. */
void tc_history_query (TcHistory *self, TcHistoryQueryFunc func, TcWorkDoneFunc done,
                       gpointer data);

/* @record is whole, with its timeline. It is NULL without an @error if there is no such incident.
 */
typedef void (*TcFoundFunc) (TcRecord *record, const GError *error, gpointer data);

void tc_history_find (TcHistory *self, gint64 id, TcFoundFunc func, gpointer data);
