/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/worker.h"

#define FREE_WAIT G_TIME_SPAN_SECOND

struct _TcWorker
{
  GThreadPool *thread; /* made for the first job */
  gboolean is_freed;
  guint jobs; /* that have yet to end; under the mutex */
};

typedef struct
{
  TcWorker *worker;
  TcWorkFunc func;
  TcWorkDoneFunc done;
  gpointer data;
  GError *error;
} Job;

static GMutex mutex;
static GCond job_ended;
static guint all_jobs;

static gboolean
report (gpointer data)
{
  g_autofree Job *job = data;
  g_autoptr (GError) error = job->error;

  if (job->worker->is_freed)
    {
      g_clear_error (&error);
      error = g_error_new_literal (G_IO_ERROR, G_IO_ERROR_CANCELLED, "The worker has been freed");
    }

  g_rc_box_release (job->worker);
  job->done (job->data, error);
  return G_SOURCE_REMOVE;
}

static void
run (gpointer data, gpointer unused)
{
  Job *job = data;

  job->func (job->data, &job->error);

  g_mutex_lock (&mutex);
  job->worker->jobs--;
  all_jobs--;
  g_idle_add_full (G_PRIORITY_DEFAULT, report, job, NULL);
  g_cond_broadcast (&job_ended);
  g_mutex_unlock (&mutex);
}

static gboolean
wait_for_zero (const guint *jobs, gint64 deadline)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&mutex);

  while (*jobs > 0 && g_cond_wait_until (&job_ended, &mutex, deadline))
    continue;

  return *jobs == 0;
}

TcWorker *
tc_worker_new (void)
{
  return g_rc_box_new0 (TcWorker);
}

/* The thread ends after its last job. */
static void
release (TcWorker *self)
{
  if (self->thread != NULL)
    g_thread_pool_free (self->thread, FALSE, FALSE);
  g_rc_box_release (self);
}

void
tc_worker_free (TcWorker *self)
{
  wait_for_zero (&self->jobs, g_get_monotonic_time () + FREE_WAIT);
  self->is_freed = TRUE;
  release (self);
}

void
tc_worker_run (TcWorker *self, TcWorkFunc func, TcWorkDoneFunc done, gpointer data)
{
  Job *job;

  g_return_if_fail (self != NULL && func != NULL && done != NULL);

  job = g_new (Job, 1);
  *job = (Job){ .worker = g_rc_box_acquire (self), .func = func, .done = done, .data = data };

  g_mutex_lock (&mutex);
  self->jobs++;
  all_jobs++;
  g_mutex_unlock (&mutex);

  if (self->thread == NULL)
    self->thread = g_thread_pool_new (run, NULL, 1, TRUE, NULL);
  g_thread_pool_push (self->thread, job, NULL);
}

void
tc_worker_run_alone (TcWorkFunc func, TcWorkDoneFunc done, gpointer data)
{
  TcWorker *worker = tc_worker_new ();

  tc_worker_run (worker, func, done, data);
  release (worker);
}

gboolean
tc_worker_wait_for_all (gint64 deadline)
{
  return wait_for_zero (&all_jobs, deadline);
}
