/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/worker.h"

/* Changes small files that only their owner may read, on a worker and so in order. */

/* On the main loop, unless the worker has been freed. @error is NULL if the file was written. */
typedef void (*TcFileWrittenFunc) (const char *path, const GError *error, gpointer data);

/* Replaces the file whole, and makes its folder if need be. @func may be NULL. */
void tc_private_file_write (TcWorker *worker, const char *path, GBytes *contents,
                            TcFileWrittenFunc func, gpointer data);
void tc_private_file_write_text (TcWorker *worker, const char *path, const char *text,
                                 TcFileWrittenFunc func, gpointer data);
void tc_private_file_touch (TcWorker *worker, const char *path);
void tc_private_file_remove (TcWorker *worker, const char *path);
