/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* How a running desk's steps and groups stand, its SIP trace, and the way to a support bundle. */
#define TC_TYPE_DIAGNOSTICS_VIEW (tc_diagnostics_view_get_type ())
G_DECLARE_FINAL_TYPE (TcDiagnosticsView, tc_diagnostics_view, TC, DIAGNOSTICS_VIEW, GtkBox)

GtkWidget *tc_diagnostics_view_new (TcDesk *desk);
