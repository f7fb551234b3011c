/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/common/refresh-throttle.h"

/* The start of one of the board's lists, for a list view. That makes 200 rows at once if it can, so
 * this hands them over a few at a time, and follows a flood only at the throttle's refreshes. When
 * all is calm it soon has the whole list. */
#define TC_TYPE_THROTTLED_LIST (tc_throttled_list_get_type ())
G_DECLARE_FINAL_TYPE (TcThrottledList, tc_throttled_list, TC, THROTTLED_LIST, GObject)

TcThrottledList *tc_throttled_list_new (GListModel *source, TcRefreshThrottle *throttle);

/* A flood cuts the list back to a screenful where it changes, unless somebody has scrolled down it.
 */
void tc_throttled_list_follow_scrolling (TcThrottledList *self, GtkAdjustment *scroll);

/* Catches up at once, as far as the item at @position of the source. */
void tc_throttled_list_reach (TcThrottledList *self, guint position);
