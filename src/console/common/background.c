/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/background.h"

typedef struct
{
  TcBackgroundFunc func;
  TcBackgroundDoneFunc done;
  gpointer data;
  GError *error;
} Errand;

static gboolean
conclude (gpointer data)
{
  g_autofree Errand *errand = data;

  errand->done (errand->data, errand->error);
  g_clear_error (&errand->error);
  g_application_release (g_application_get_default ());
  return G_SOURCE_REMOVE;
}

static void
run (gpointer data, gpointer unused)
{
  Errand *errand = data;

  errand->func (errand->data, &errand->error);
  g_idle_add_full (G_PRIORITY_DEFAULT, conclude, errand, NULL);
}

GThreadPool *
tc_background_thread_new (void)
{
  return g_thread_pool_new (run, NULL, 1, TRUE, NULL);
}

void
tc_background_run_on (GThreadPool *thread, TcBackgroundFunc func, TcBackgroundDoneFunc done,
                      gpointer data)
{
  Errand *errand = g_new (Errand, 1);

  *errand = (Errand){ func, done, data };
  g_application_hold (g_application_get_default ());
  g_thread_pool_push (thread, errand, NULL);
}

void
tc_background_run (TcBackgroundFunc func, TcBackgroundDoneFunc done, gpointer data)
{
  static GThreadPool *any;

  if (any == NULL)
    any = g_thread_pool_new (run, NULL, -1, FALSE, NULL);

  tc_background_run_on (any, func, done, data);
}
