/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/history/history.h"

/* The History page: the search, its charts, its list and the exports. */
#define TC_TYPE_HISTORY_VIEW (tc_history_view_get_type ())
G_DECLARE_FINAL_TYPE (TcHistoryView, tc_history_view, TC, HISTORY_VIEW, GtkBox)

GtkWidget *tc_history_view_new (TcHistory *history);

/* Puts the keyboard in the search. */
void tc_history_view_search (TcHistoryView *self);
