/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "record/archive.h"

/* An incident as a PDF: facts, map, notes and timeline. Any thread may write one. */
gboolean tc_report_write (TcRecord *record, const TcConfig *config, const char *author,
                          gboolean is_exercise, GOutputStream *stream, TcJobProgress *progress,
                          GError **error);
