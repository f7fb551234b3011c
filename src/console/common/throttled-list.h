/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/common/refresh-throttle.h"

/* The start of one of the board's lists, for a list view. That makes 200 rows at once if it can, so
 * this hands them over a few at a time, and follows a flood only at the pace's refreshes. When all
 * is calm it soon has the whole list. */
#define TC_TYPE_PACED_LIST (tc_paced_list_get_type ())
G_DECLARE_FINAL_TYPE (TcPacedList, tc_paced_list, TC, PACED_LIST, GObject)

TcPacedList *tc_paced_list_new (GListModel *source, TcPace *pace);

/* A flood cuts the list back to a screenful where it changes, unless somebody has scrolled down it.
 */
void tc_paced_list_follow_scrolling (TcPacedList *self, GtkAdjustment *scroll);

/* Catches up at once, as far as the item at @position of the source. */
void tc_paced_list_reach (TcPacedList *self, guint position);
