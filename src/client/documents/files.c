/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/documents/files.h"

#include <glib/gi18n.h>

#include "base/worker.h"
#include "client/documents/document.h"

/* A GFileMonitor misses what another machine does to a shared folder, and a link that is turned. */
#define POLL_MS 2000
/* Whoever has begun to write gets this long to go on, so that half a file is seldom read. */
#define SETTLE_MS 250

/* The profile's file, or the groups' folder. */
typedef struct
{
  TcFileStamp stamp;
  gboolean is_settling;
  GError *error; /* of the last reading */
} Source;

/* What the worker uses. It is counted, because a job may outlast TcDocumentFiles. */
typedef struct
{
  TcDocumentFiles *owner;
  char *mcptt_id;
  Source profile_source;
  Source groups_source;

  /* What the last job has read. */
  gboolean has_read;
  McpttProfile *profile;
  GHashTable *groups;
} Poll;

struct _TcDocumentFiles
{
  TcAccount *account;
  TcDocumentFilesFunc on_changed;
  gpointer data;

  TcWorker *worker;
  Poll *poll;
  guint timer;
  gboolean have_changed;
  char *problem;
};

static gboolean start_poll (gpointer data);

static void
source_init (Source *source, const TcFileStamp *stamp)
{
  source->stamp = (TcFileStamp){ g_strdup (stamp->path), g_strdup (stamp->state) };
}

static void
source_clear (Source *source)
{
  tc_file_stamp_clear (&source->stamp);
  g_clear_error (&source->error);
}

/* Whether it has changed, and has been still since the poll before. */
static gboolean
source_has_settled (Source *source)
{
  gboolean was_settling = source->is_settling;

  source->is_settling = source->stamp.path != NULL && tc_file_stamp_update (&source->stamp);
  return was_settling && !source->is_settling;
}

static void
poll_clear (gpointer data)
{
  Poll *poll = data;

  g_free (poll->mcptt_id);
  source_clear (&poll->profile_source);
  source_clear (&poll->groups_source);
  g_clear_pointer (&poll->profile, mcptt_profile_free);
  g_clear_pointer (&poll->groups, g_hash_table_unref);
}

static void
read_profile (Poll *poll, Source *source)
{
  g_clear_error (&source->error);
  poll->has_read = TRUE;
  poll->profile = mcptt_profile_load (source->stamp.path, &source->error);
  if (poll->profile != NULL
      && !tc_documents_check_owner (poll->profile, poll->mcptt_id, &source->error))
    g_clear_pointer (&poll->profile, mcptt_profile_free);
}

static void
read_groups (Poll *poll, Source *source)
{
  g_clear_error (&source->error);
  poll->has_read = TRUE;
  poll->groups = mcptt_group_load_folder (source->stamp.path, &source->error);
}

static gboolean
run_poll (gpointer data, GError **error)
{
  Poll *poll = data;

  poll->has_read = FALSE;
  if (source_has_settled (&poll->profile_source))
    read_profile (poll, &poll->profile_source);
  if (source_has_settled (&poll->groups_source))
    read_groups (poll, &poll->groups_source);

  return TRUE;
}

static gboolean
hand_over_group (gpointer key, gpointer group, gpointer account)
{
  tc_account_set_group (account, group);
  g_free (key);
  return TRUE;
}

static char *
describe_problem (const Poll *poll)
{
  if (poll->profile_source.error != NULL)
    return g_strdup_printf (_ ("User profile: keeping the last good one. %s"),
                            poll->profile_source.error->message);
  if (poll->groups_source.error != NULL)
    return g_strdup_printf (_ ("Group documents: keeping the last good ones. %s"),
                            poll->groups_source.error->message);

  return NULL;
}

/* As with XCAP, the names of a group whose document has gone stay until the desk closes. */
static void
adopt (TcDocumentFiles *self, Poll *poll)
{
  g_autoptr (GHashTable) groups = g_steal_pointer (&poll->groups);

  if (groups != NULL)
    g_hash_table_foreach_steal (groups, hand_over_group, self->account);
  if (poll->profile != NULL)
    tc_account_set_profile (self->account, g_steal_pointer (&poll->profile));

  g_free (self->problem);
  self->problem = describe_problem (poll);
  self->have_changed = TRUE;
  self->on_changed (self->data);
}

static void
on_polled (gpointer data, const GError *error)
{
  Poll *poll = data;

  if (!g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    {
      TcDocumentFiles *self = poll->owner;
      gboolean is_settling = poll->profile_source.is_settling || poll->groups_source.is_settling;

      self->timer = g_timeout_add (is_settling ? SETTLE_MS : POLL_MS, start_poll, self);
      if (poll->has_read)
        adopt (self, poll);
    }

  g_rc_box_release_full (poll, poll_clear);
}

static gboolean
start_poll (gpointer data)
{
  TcDocumentFiles *self = data;

  self->timer = 0;
  tc_worker_run (self->worker, run_poll, on_polled, g_rc_box_acquire (self->poll));
  return G_SOURCE_REMOVE;
}

TcDocumentFiles *
tc_document_files_new (TcAccount *account, TcDocumentFilesFunc on_changed, gpointer data)
{
  TcDocumentFiles *self;

  g_return_val_if_fail (account != NULL && on_changed != NULL, NULL);

  self = g_new (TcDocumentFiles, 1);
  *self = (TcDocumentFiles){
    .account = account,
    .on_changed = on_changed,
    .data = data,
    .worker = tc_worker_new (),
    .poll = g_rc_box_new0 (Poll),
    .timer = g_timeout_add (POLL_MS, start_poll, self),
  };
  self->poll->owner = self;
  self->poll->mcptt_id = g_strdup (account->mcptt_id);
  source_init (&self->poll->profile_source, &account->profile_file);
  source_init (&self->poll->groups_source, &account->groups_folder);
  return self;
}

void
tc_document_files_free (TcDocumentFiles *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  tc_worker_free (self->worker);
  g_rc_box_release_full (self->poll, poll_clear);
  g_free (self->problem);
  g_free (self);
}

gboolean
tc_document_files_have_changed (TcDocumentFiles *self)
{
  return self->have_changed;
}

const char *
tc_document_files_get_problem (TcDocumentFiles *self)
{
  return self->problem;
}
