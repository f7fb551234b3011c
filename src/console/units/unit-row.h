/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* One unit on the Units page. */
#define TC_TYPE_UNIT_ROW (tc_unit_row_get_type ())
G_DECLARE_FINAL_TYPE (TcUnitRow, tc_unit_row, TC, UNIT_ROW, GtkGrid)

GtkWidget *tc_unit_row_new (TcDesk *desk);

/* @unit may be NULL. */
void tc_unit_row_set_unit (TcUnitRow *self, TcUnit *unit);
