/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "console/history/history.h"

/* The incidents that match a filter, kept up with the history: the newest first and soonest, then
 * the statistics of them all. Emits "listed", "counted", and "parties" with a GArray of TcParties
 * that it has not named before. */
#define TC_TYPE_HISTORY_SEARCH (tc_history_search_get_type ())
G_DECLARE_FINAL_TYPE (TcHistorySearch, tc_history_search, TC, HISTORY_SEARCH, GObject)

TcHistorySearch *tc_history_search_new (TcHistory *history);

/* Takes the strings of @filter, and starts again from the first page. */
void tc_history_search_set_filter (TcHistorySearch *self, TcFilter filter);
const TcFilter *tc_history_search_get_filter (TcHistorySearch *self);

void tc_history_search_refresh (TcHistorySearch *self);

/* Adds older incidents to the list, if there are any. */
void tc_history_search_extend (TcHistorySearch *self);

/* TcRecords without timelines. Until it is current, they are those of the filter before. */
GListModel *tc_history_search_get_records (TcHistorySearch *self);
gboolean tc_history_search_is_current (TcHistorySearch *self);

/* Whether there is any incident, whatever the filter. */
gboolean tc_history_search_has_any (TcHistorySearch *self);

/* Why the journal cannot be read, or NULL. */
const char *tc_history_search_get_problem (TcHistorySearch *self);

/* NULL until first counted. They last until the next "counted" has been emitted. */
const TcStatistics *tc_history_search_get_statistics (TcHistorySearch *self);
