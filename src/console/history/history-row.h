/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "record/record.h"

/* One past incident in History's list. */
#define TC_TYPE_HISTORY_ROW (tc_history_row_get_type ())
G_DECLARE_FINAL_TYPE (TcHistoryRow, tc_history_row, TC, HISTORY_ROW, GtkGrid)

/* Makes rows for a list of TcRecords. */
GtkListItemFactory *tc_history_row_new_factory (void);
