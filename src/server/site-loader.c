/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/site-loader.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/worker.h"

struct _TcSiteLoader
{
  TcServerConfig *config;
  TcSiteLoaderFunc on_loaded;
  gpointer data;
  TcWorker *worker;
  gboolean is_loading;
  gboolean must_load_again;
};

typedef struct
{
  TcSiteLoader *loader;
  TcServerConfig *config;
  TcSite *site;
} Job;

static gboolean
load_site (gpointer data, GError **error)
{
  Job *job = data;

  job->site = tc_site_load (job->config, error);
  return job->site != NULL;
}

static gboolean
free_site (gpointer data, GError **error)
{
  g_clear_pointer (&((Job *) data)->site, tc_site_free);
  return TRUE;
}

static void
on_job_over (gpointer data, const GError *error)
{
  g_autofree Job *job = data;

  g_clear_pointer (&job->site, tc_site_free);
  tc_server_config_unref (job->config);
}

static void
on_site_loaded (gpointer data, const GError *error)
{
  Job *job = data;
  TcSiteLoader *self = job->loader;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    {
      on_job_over (job, error);
      return;
    }

  if (error != NULL)
    tc_program_say (_ ("The old documents stay in force. %s"), error->message);
  else
    {
      job->site = self->on_loaded (job->site, self->data);
      tc_program_say ("%s", _ ("The documents have been reloaded."));
    }

  tc_worker_run (self->worker, free_site, on_job_over, job);
  self->is_loading = FALSE;
  if (self->must_load_again)
    tc_site_loader_start (self);
}

void
tc_site_loader_start (TcSiteLoader *self)
{
  Job *job;

  self->must_load_again = self->is_loading;
  if (self->is_loading)
    return;

  job = g_new (Job, 1);
  *job = (Job){ .loader = self, .config = tc_server_config_ref (self->config) };
  self->is_loading = TRUE;
  tc_worker_run (self->worker, load_site, on_site_loaded, job);
}

TcSiteLoader *
tc_site_loader_new (TcServerConfig *config, TcSiteLoaderFunc on_loaded, gpointer data)
{
  TcSiteLoader *self = g_new (TcSiteLoader, 1);

  *self = (TcSiteLoader){
    .config = config, .on_loaded = on_loaded, .data = data, .worker = tc_worker_new ()
  };
  return self;
}

void
tc_site_loader_free (TcSiteLoader *self)
{
  tc_worker_free (self->worker);
  g_free (self);
}
