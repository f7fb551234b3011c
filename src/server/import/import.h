/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/program.h"

/* TcImportOptions is the command line of `tocsin-server import`, which makes or updates a site from
 * a spreadsheet. */
typedef struct
{
  const char *file;
  char *domain;
  char *folder;
  char *listen; /* may be NULL */
  gboolean is_dry_run;
} TcImportOptions;

void tc_import_options_clear (TcImportOptions *self);

/* Lists the changes on standard output, and doubts and errors on standard error. */
TcExitStatus tc_import_run (const TcImportOptions *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TcImportOptions, tc_import_options_clear)
