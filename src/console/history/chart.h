/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "record/statistics.h"

/* One measure over time, as bars under a summary in words. Each measure has a chart of its own, so
 * nothing depends on telling colours apart. */
#define TC_TYPE_CHART (tc_chart_get_type ())
G_DECLARE_FINAL_TYPE (TcChart, tc_chart, TC, CHART, GtkBox)

/* @statistics must last until the next call. */
void tc_chart_show (TcChart *self, const TcStatistics *statistics, TcMeasure measure);
