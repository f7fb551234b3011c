/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/summary.h"

/* A period's figures as a PDF. Any thread may write one. */
gboolean tc_summary_report_write (const TcSummary *summary, const TcConfig *config,
                                  const char *author, gboolean is_exercise, GOutputStream *stream,
                                  TcJobProgress *progress, GError **error);
