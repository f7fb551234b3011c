/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "record/index.h"

/* The search and the filters of History. Emits "changed", and "done" on Enter in the search. */
#define TC_TYPE_FILTER_BAR (tc_filter_bar_get_type ())
G_DECLARE_FINAL_TYPE (TcFilterBar, tc_filter_bar, TC, FILTER_BAR, GtkBox)

/* Offers the groups and users of these TcParties too. */
void tc_filter_bar_offer (TcFilterBar *self, const GArray *parties);

/* Replaces *@filter. While a time cannot be read, nothing matches, and the bar says why. */
void tc_filter_bar_read (TcFilterBar *self, TcFilter *filter);

/* FALSE if the times were at fault when the bar was last read. */
gboolean tc_filter_bar_has_period (TcFilterBar *self);

void tc_filter_bar_search (TcFilterBar *self);
void tc_filter_bar_reset (TcFilterBar *self);
