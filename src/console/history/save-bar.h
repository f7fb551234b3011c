/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/history/history.h"
#include "record/export.h"

/* Asks for a file, writes it off the main thread, and shows how that goes. One at a time. */
#define TC_TYPE_SAVE_BAR (tc_save_bar_get_type ())
G_DECLARE_FINAL_TYPE (TcSaveBar, tc_save_bar, TC, SAVE_BAR, GtkBox)

/* @format is "csv", "geojson" or "json". */
void tc_save_bar_export (TcSaveBar *self, TcHistory *history, const TcFilter *filter,
                         const char *format);
void tc_save_bar_report (TcSaveBar *self, TcHistory *history, TcIncident *incident);

/* The period is as in a TcFilter. */
void tc_save_bar_summary (TcSaveBar *self, TcHistory *history, gint64 from, gint64 to);
