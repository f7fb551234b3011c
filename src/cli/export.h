/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"
#include "desk/config/config.h"

/* The options of "export", whose period "summary" takes too. Those not given are NULL. */
typedef struct
{
  char *format;
  char *from;
  char *to;
} TcExportOptions;

void tc_export_options_clear (TcExportOptions *self);

/* Takes @config. */
TcExitStatus tc_export_run (TcConfig *config, const TcExportOptions *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TcExportOptions, tc_export_options_clear)
