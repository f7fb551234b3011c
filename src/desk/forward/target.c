/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/target.h"

#include <glib/gi18n.h>

#include "base/backoff.h"
#include "base/program.h"
#include "base/text.h"
#include "base/timer.h"
#include "desk/forward/backlog.h"
#include "desk/forward/request.h"

#define MAX_IN_MEMORY 1000
#define LONGEST_WAIT_S 5
#define STATUS_GONE 410

typedef enum
{
  PHASE_NEW,
  PHASE_RUNNING,
  PHASE_GONE, /* the receiver wants no more */
  PHASE_FREED
} Phase;

/* It is counted, because a job may outlast the desk. */
struct _TcForwardTarget
{
  TcConfig *config;
  const TcForwardSetup *setup;
  TcForwardTargetFunc func;
  gpointer data;
  Phase phase;
  char *problem;

  /* What is to be sent, in this order. */
  GQueue ready;
  TcForwardBacklog *backlog; /* NULL if nothing is missing after those */
  gint64 backlog_end;
  GQueue later;

  TcForwardCursor seen; /* the board's last event */
  TcForwardCursor delivered;
  TcForwardCursor saved;
  gboolean knows_cursor;
  gboolean is_saving;
  gboolean has_failed_to_save;

  TcForwardFiles *files;
  TcHttps *https;
  TcWorker *worker;
  gboolean is_busy; /* with a job, a request or the wait after a failure */
  TcBackoff backoff;
  guint retry_timer;
  guint delay_timer;
};

/* What is done off the main thread. */
typedef struct
{
  TcForwardTarget *target;
  TcForwardFiles *files;
  gint64 until;
  GQueue messages;
} Job;

static void advance (TcForwardTarget *self);

static void
target_clear (gpointer data)
{
  TcForwardTarget *self = data;

  tc_forward_messages_clear (&self->ready);
  tc_forward_messages_clear (&self->later);
  g_clear_pointer (&self->backlog, tc_forward_backlog_free);
  g_clear_pointer (&self->files, tc_forward_files_free);
  g_free (self->problem);
  tc_config_free (self->config);
}

static Job *
job_new (TcForwardTarget *target)
{
  Job *job = g_new (Job, 1);

  *job = (Job){ .target = g_rc_box_acquire (target), .until = target->backlog_end };
  return job;
}

static void
job_free (Job *job)
{
  tc_forward_messages_clear (&job->messages);
  g_clear_pointer (&job->files, tc_forward_files_free);
  g_rc_box_release_full (job->target, target_clear);
  g_free (job);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Job, job_free)

static void
set_problem (TcForwardTarget *self, const char *problem)
{
  if (g_strcmp0 (problem, self->problem) == 0)
    return;

  tc_text_set (&self->problem, problem);
  self->func (self, self->data);
}

static gboolean
has_had_all (TcForwardTarget *self)
{
  return self->backlog == NULL && g_queue_is_empty (&self->ready);
}

static void save_cursor (TcForwardTarget *self);

static void
on_saved (const char *path, const GError *error, gpointer data)
{
  TcForwardTarget *self = data;

  if (error != NULL && !self->has_failed_to_save)
    tc_program_say (_ ("After a restart, %s may be sent some events again. %s"), self->setup->name,
                    error->message);

  self->has_failed_to_save = error != NULL;
  self->is_saving = FALSE;
  save_cursor (self);
}

/* Sending never waits for this. A cursor that lags only has some messages sent again. */
static void
save_cursor (TcForwardTarget *self)
{
  if (!self->knows_cursor || self->is_saving
      || memcmp (&self->saved, &self->delivered, sizeof self->saved) == 0)
    return;

  self->is_saving = TRUE;
  self->saved = self->delivered;
  tc_forward_cursor_save (self->worker, self->config, self->setup, self->saved, on_saved, self);
}

void
tc_forward_target_save (TcForwardTarget *self)
{
  if (has_had_all (self))
    self->delivered = self->seen;
  save_cursor (self);
}

static void
carry_on (TcForwardTarget *self)
{
  self->is_busy = FALSE;
  advance (self);
}

static gboolean
on_retry (gpointer data)
{
  TcForwardTarget *self = data;

  self->retry_timer = 0;
  carry_on (self);
  return G_SOURCE_REMOVE;
}

static void
retry_later (TcForwardTarget *self, const char *problem)
{
  self->retry_timer = g_timeout_add (tc_backoff_next (&self->backoff), on_retry, self);
  set_problem (self, problem);
}

static gboolean
load_files (gpointer data, GError **error)
{
  Job *job = data;

  job->files = tc_forward_files_load (job->target->setup, error);
  return job->files != NULL;
}

static void
on_files_loaded (gpointer data, const GError *error)
{
  g_autoptr (Job) job = data;
  TcForwardTarget *self = job->target;

  if (self->phase == PHASE_FREED)
    return;

  self->files = g_steal_pointer (&job->files);
  if (error != NULL)
    retry_later (self, error->message);
  else
    carry_on (self);
}

static gboolean
read_backlog (gpointer data, GError **error)
{
  Job *job = data;

  return tc_forward_backlog_read (job->target->backlog, job->until, &job->messages, error);
}

static void
on_backlog_read (gpointer data, const GError *error)
{
  g_autoptr (Job) job = data;
  TcForwardTarget *self = job->target;

  if (self->phase == PHASE_FREED)
    return;

  tc_forward_messages_move (&self->ready, &job->messages);
  if (error != NULL)
    {
      retry_later (self, error->message);
      return;
    }

  if (!self->knows_cursor)
    self->delivered = tc_forward_backlog_get_start (self->backlog);
  self->knows_cursor = TRUE;
  save_cursor (self);

  if (tc_forward_backlog_has_reached (self->backlog, self->backlog_end))
    {
      g_clear_pointer (&self->backlog, tc_forward_backlog_free);
      tc_forward_messages_move (&self->ready, &self->later);
    }
  carry_on (self);
}

static void
take_delivery (TcForwardTarget *self)
{
  g_autoptr (TcForwardMessage) message = g_queue_pop_head (&self->ready);
  const TcForwardMessage *next = g_queue_peek_head (&self->ready);

  if (next == NULL || next->event.seq != message->event.seq)
    self->delivered = message->event;

  tc_backoff_reset (&self->backoff);
  tc_forward_target_save (self);
  carry_on (self);
}

static void
on_answer (const TcHttpsResult *result, gpointer data)
{
  TcForwardTarget *self = data;

  if (result->failure == NULL)
    take_delivery (self);
  else if (result->status == STATUS_GONE)
    {
      g_autofree char *problem = g_strdup_printf (
          _ ("%s Nothing more is sent to it until the desk is restarted."), result->failure);

      self->phase = PHASE_GONE;
      set_problem (self, problem);
    }
  else
    {
      /* Somebody may be putting the secret or the template right. One failure alone is no fault. */
      g_clear_pointer (&self->files, tc_forward_files_free);
      retry_later (self, tc_backoff_is_active (&self->backoff) ? result->failure : self->problem);
    }
}

static gboolean
on_delayed (gpointer data)
{
  TcForwardTarget *self = data;
  g_autofree char *problem =
      g_strdup_printf (_ ("Events have waited for more than %d seconds to reach %s."),
                       LONGEST_WAIT_S, self->setup->host);

  self->delay_timer = 0;
  if (self->problem == NULL)
    set_problem (self, problem);
  return G_SOURCE_REMOVE;
}

static void
watch_for_delay (TcForwardTarget *self)
{
  const TcForwardMessage *oldest =
      g_queue_peek_head (g_queue_is_empty (&self->ready) ? &self->later : &self->ready);

  tc_timer_set (&self->delay_timer,
                oldest != NULL && self->problem == NULL
                    ? oldest->queued_time + LONGEST_WAIT_S * G_TIME_SPAN_SECOND
                    : 0,
                on_delayed, self);
}

static void
advance (TcForwardTarget *self)
{
  if (self->phase != PHASE_RUNNING)
    return;

  if (!self->is_busy || self->delay_timer == 0)
    watch_for_delay (self);
  if (self->is_busy)
    return;

  /* The backlog comes first, so that a new target has its cursor even if its files are bad. */
  self->is_busy = TRUE;
  if (g_queue_is_empty (&self->ready) && self->backlog != NULL)
    tc_worker_run (self->worker, read_backlog, on_backlog_read, job_new (self));
  else if (self->files == NULL)
    tc_worker_run_alone (load_files, on_files_loaded, job_new (self));
  else if (!g_queue_is_empty (&self->ready))
    tc_forward_request_send (self->https, self->setup, self->files,
                             g_queue_peek_head (&self->ready), on_answer, self);
  else
    {
      self->is_busy = FALSE;
      tc_backoff_reset (&self->backoff);
      set_problem (self, NULL);
    }
}

void
tc_forward_target_follow (TcForwardTarget *self, const TcChange *change, gboolean is_written)
{
  GQueue *queue = self->backlog != NULL ? &self->later : &self->ready;
  guint length = queue->length;

  if (length < MAX_IN_MEMORY || !is_written)
    tc_forward_messages_add (queue, self->setup, change);
  else
    {
      if (self->backlog == NULL)
        self->backlog = tc_forward_backlog_new (self->config, self->setup, &self->seen);
      self->backlog_end = change->event->seq;
      tc_forward_messages_clear (&self->later);
    }

  self->seen = (TcForwardCursor){ change->event->seq, change->event->time };
  if (queue->length != length)
    advance (self);
}

TcForwardTarget *
tc_forward_target_new (const TcConfig *config, const TcForwardSetup *setup, gint64 last_seq,
                       TcForwardTargetFunc func, gpointer data)
{
  TcForwardTarget *self = g_rc_box_new (TcForwardTarget);

  *self = (TcForwardTarget){ .config = tc_config_hold (config),
                             .setup = setup,
                             .func = func,
                             .data = data,
                             .backlog = tc_forward_backlog_new (config, setup, NULL),
                             .backlog_end = last_seq,
                             .saved = { -1, -1 },
                             .https = tc_https_new (&setup->tls),
                             .worker = tc_worker_new (),
                             .backoff = { .first_ms = 500, .longest_ms = 10000 } };
  return self;
}

void
tc_forward_target_start (TcForwardTarget *self)
{
  g_return_if_fail (self->phase == PHASE_NEW);

  self->phase = PHASE_RUNNING;
  advance (self);
}

void
tc_forward_target_free (TcForwardTarget *self)
{
  self->phase = PHASE_FREED;
  self->is_saving = FALSE;
  tc_forward_target_save (self);

  g_clear_handle_id (&self->retry_timer, g_source_remove);
  g_clear_handle_id (&self->delay_timer, g_source_remove);
  g_clear_pointer (&self->https, tc_https_free);
  g_clear_pointer (&self->worker, tc_worker_free);
  g_rc_box_release_full (self, target_clear);
}

const TcForwardSetup *
tc_forward_target_get_setup (TcForwardTarget *self)
{
  return self->setup;
}

const char *
tc_forward_target_get_problem (TcForwardTarget *self)
{
  return self->problem;
}
