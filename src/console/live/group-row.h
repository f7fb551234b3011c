/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/live/alert-filter.h"

/* One group in the list: whether the desk hears it, its state, and the way to end that. */
#define TC_TYPE_GROUP_ROW (tc_group_row_get_type ())
G_DECLARE_FINAL_TYPE (TcGroupRow, tc_group_row, TC, GROUP_ROW, GtkBox)

GtkWidget *tc_group_row_new (TcDesk *desk, TcAlertFilter *filter);

/* @group may be NULL. */
void tc_group_row_set_group (TcGroupRow *self, TcGroup *group);
