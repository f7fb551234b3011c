/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* The Units page: the members of the desk's groups, and what the network has said of each. */
#define TC_TYPE_UNITS_VIEW (tc_units_view_get_type ())
G_DECLARE_FINAL_TYPE (TcUnitsView, tc_units_view, TC, UNITS_VIEW, GtkBox)

GtkWidget *tc_units_view_new (TcDesk *desk);

/* Gives the search entry the focus. */
void tc_units_view_search (TcUnitsView *self);
