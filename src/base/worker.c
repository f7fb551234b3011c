/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/worker.h"

#define FREE_WAIT G_TIME_SPAN_SECOND

struct _TcWorker
{
  GThread *thread; /* made for the first job */
  GAsyncQueue *queue;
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

/* Queued behind the last job. */
static Job end_of_jobs;

/* A thread that is still ending when the program exits races with the libraries' own clean-up, as
 * with OpenSSL's of its data for each thread. */
static void
join (TcWorker *self)
{
  if (self->thread != NULL)
    g_thread_join (g_steal_pointer (&self->thread));
}

static void
clear (gpointer data)
{
  TcWorker *self = data;

  join (self);
  g_async_queue_unref (self->queue);
}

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

  g_rc_box_release_full (job->worker, clear);
  job->done (job->data, error);
  return G_SOURCE_REMOVE;
}

static void
run (Job *job)
{
  job->func (job->data, &job->error);

  g_mutex_lock (&mutex);
  job->worker->jobs--;
  all_jobs--;
  g_idle_add_full (G_PRIORITY_DEFAULT, report, job, NULL);
  g_cond_broadcast (&job_ended);
  g_mutex_unlock (&mutex);
}

static gpointer
run_jobs (gpointer queue)
{
  for (Job *job; (job = g_async_queue_pop (queue)) != &end_of_jobs;)
    run (job);

  return NULL;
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
  TcWorker *self = g_rc_box_new0 (TcWorker);

  self->queue = g_async_queue_new ();
  return self;
}

void
tc_worker_free (TcWorker *self)
{
  g_async_queue_push (self->queue, &end_of_jobs);
  if (wait_for_zero (&self->jobs, g_get_monotonic_time () + FREE_WAIT))
    join (self);

  self->is_freed = TRUE;
  g_rc_box_release_full (self, clear);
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
    self->thread = g_thread_new ("worker", run_jobs, self->queue);
  g_async_queue_push (self->queue, job);
}

void
tc_worker_run_alone (TcWorkFunc func, TcWorkDoneFunc done, gpointer data)
{
  TcWorker *worker = tc_worker_new ();

  tc_worker_run (worker, func, done, data);
  g_async_queue_push (worker->queue, &end_of_jobs);
  g_rc_box_release_full (worker, clear);
}

gboolean
tc_worker_wait_for_all (gint64 deadline)
{
  return wait_for_zero (&all_jobs, deadline);
}
