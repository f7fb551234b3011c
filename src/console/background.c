/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/background.h"

typedef struct
{
  TcBackgroundFunc func;
  TcBackgroundDoneFunc done;
  gpointer data;
} Errand;

static void
run (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Errand *errand = data;
  GError *error = NULL;

  if (errand->func (errand->data, &error))
    g_task_return_boolean (task, TRUE);
  else
    g_task_return_error (task, error);
}

static void
on_done (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autofree Errand *errand = data;
  g_autoptr (GError) error = NULL;

  g_task_propagate_boolean (G_TASK (result), &error);
  errand->done (errand->data, error);
  g_application_release (g_application_get_default ());
}

void
tc_background_run (TcBackgroundFunc func, TcBackgroundDoneFunc done, gpointer data)
{
  Errand *errand = g_new (Errand, 1);
  g_autoptr (GTask) task = g_task_new (NULL, NULL, on_done, errand);

  *errand = (Errand){ func, done, data };
  g_application_hold (g_application_get_default ());
  g_task_set_task_data (task, errand, NULL);
  g_task_run_in_thread (task, run);
}
