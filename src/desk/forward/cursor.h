/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/private-file.h"
#include "desk/config/config.h"

/* A place in the journal, and the file that keeps how far a target has got. */

/* The time tells whether the journal is still the one that gave the number. */
typedef struct
{
  gint64 seq;
  gint64 time;
} TcForwardCursor;

/* The path of @file in the data folder's "forward", or with NULL of that folder. */
char *tc_forward_build_path (const TcConfig *config, const char *file);

/* For a worker's thread. FALSE if the target is new. */
gboolean tc_forward_cursor_load (const TcConfig *config, const TcForwardSetup *setup,
                                 TcForwardCursor *out_cursor);

void tc_forward_cursor_save (TcWorker *worker, const TcConfig *config, const TcForwardSetup *setup,
                             TcForwardCursor cursor, TcFileWrittenFunc func, gpointer data);

/* Removes, in the background, those of targets that @config no longer has. One that comes back is
 * then new, and is not sent what it was not meant to get meanwhile. */
void tc_forward_cursors_prune (const TcConfig *config);
