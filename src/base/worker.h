/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

/* A thread that runs jobs one after another, so that the main loop never waits for a disk. Work
 * that recurs should keep its worker: malloc gives each thread an arena, and on changing threads
 * the work would leave one after another at its own high-water mark. For the main thread only. */
typedef struct _TcWorker TcWorker;

/* On the worker's thread. */
typedef gboolean (*TcWorkFunc) (gpointer data, GError **error);
/* On the main loop, once for each job. @error is NULL if all went well, and G_IO_ERROR_CANCELLED
 * if the worker has been freed meanwhile. */
typedef void (*TcWorkDoneFunc) (gpointer data, const GError *error);

TcWorker *tc_worker_new (void);

/* Gives the jobs that are left a second to end. After that they go on unwatched, so a job must own
 * all that it uses. */
void tc_worker_free (TcWorker *self);

void tc_worker_run (TcWorker *self, TcWorkFunc func, TcWorkDoneFunc done, gpointer data);

/* On a thread of its own, for a job that need not wait for any other. */
void tc_worker_run_alone (TcWorkFunc func, TcWorkDoneFunc done, gpointer data);

/* How long a program waits for its workers before it exits. */
#define TC_WORKER_EXIT_WAIT (3 * G_TIME_SPAN_SECOND)

/* Blocks until no worker has a job, or the monotonic @deadline. Returns whether none has. */
gboolean tc_worker_wait_for_all (gint64 deadline);
