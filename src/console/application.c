/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/application.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/worker.h"
#include "config.h"
#include "console/common/dialogs.h"
#include "console/common/user-settings.h"
#include "console/exercise.h"
#include "console/window.h"
#include "desk/config/config-draft.h"
#include "sip/trace.h"

struct _TcApplication
{
  AdwApplication parent_instance;

  const char *config_path;
  gboolean wants_exercise;
  TcExitStatus status;

  TcWindow *window;
  TcExercise *exercise;
  TcDesk *desk;
  TcAlarm *alarm;
  TcConfig *next_config; /* to go on with once the desk has stopped */
  gboolean is_opening;
  gboolean is_quitting;
};

typedef struct
{
  TcApplication *application;
  char *path;
  TcConfig *config;
} Restart;

/* What going on duty reads from the disk. A journal without its checkpoint takes many seconds. */
typedef struct
{
  TcApplication *application;
  char *path; /* NULL if @config is given */
  TcConfig *config;
  TcRecovery found;
  TcBoard *old_board; /* of the desk that this one replaces, or NULL */
} Opening;

G_DEFINE_FINAL_TYPE (TcApplication, tc_application, ADW_TYPE_APPLICATION)

/* Preferences must not edit the exercise's configuration, or one that is being read. */
static void
allow_preferences (TcApplication *self, gboolean allowed)
{
  g_simple_action_set_enabled (
      G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self), "preferences")), allowed);
}

static void
show_failure (TcApplication *self, const GError *error)
{
  self->status = tc_program_fail (error);
  allow_preferences (self, TRUE);
  tc_window_show_message (self->window, _ ("The Desk Is Not Running"), error->message);
}

static void open_desk (TcApplication *self, Opening opening);

/* Tracking is not in the journal, so the new board knows nothing of it. */
static void
resume_tracking (TcDesk *desk, GListModel *old_incidents)
{
  for (guint i = 0; i < g_list_model_get_n_items (old_incidents); i++)
    {
      g_autoptr (TcIncident) old = g_list_model_get_item (old_incidents, i);
      const TcIncidentState *state = tc_incident_get_state (old);
      TcIncident *incident =
          state->tracking != TC_TRACKING_UNSET && state->stage == TC_INCIDENT_ACTIVE
              ? tc_board_find_incident (tc_desk_get_board (desk), state->id)
              : NULL;

      if (incident != NULL)
        tc_desk_track (desk, incident, state->tracking == TC_TRACKING_ON);
    }
}

static void
on_desk_stopped (TcApplication *self)
{
  g_autoptr (TcBoard) old_board = g_object_ref (tc_desk_get_board (self->desk));

  if (self->next_config == NULL || self->is_quitting)
    {
      /* A dialog goes only with the last reference to its parent, and keeps the program running. */
      tc_dialog_dismiss ();
      gtk_window_destroy (GTK_WINDOW (self->window));
      return;
    }

  tc_window_drop_desk (self->window);
  g_clear_object (&self->alarm);
  g_clear_object (&self->desk);
  open_desk (self, (Opening){ .config = g_steal_pointer (&self->next_config),
                              .old_board = g_steal_pointer (&old_board) });
}

static gboolean
read_desk (gpointer data, GError **error)
{
  Opening *opening = data;

  if (opening->config == NULL)
    opening->config = tc_config_load (opening->path, error);

  return opening->config != NULL && tc_recovery_begin (&opening->found, opening->config, error);
}

static void
go_on_duty (TcApplication *self, Opening *opening)
{
  for (guint i = 0; opening->config->warnings[i] != NULL; i++)
    tc_program_say ("%s", opening->config->warnings[i]);

  self->status = TC_EXIT_DONE;
  self->desk = tc_desk_new_from_recovery (g_steal_pointer (&opening->config), &opening->found);
  self->alarm = tc_alarm_new (self->desk, G_APPLICATION (self), self->exercise != NULL);
  tc_window_show_desk (self->window, self->desk, self->alarm, self->exercise != NULL);
  allow_preferences (self, self->exercise == NULL);
  /* This handler runs last, when the windows that go with the desk have gone. */
  g_signal_connect_data (self->desk, "stopped", G_CALLBACK (on_desk_stopped), self, NULL,
                         G_CONNECT_SWAPPED | G_CONNECT_AFTER);

  if (self->exercise != NULL)
    tc_exercise_play_to (self->exercise, self->desk);
  tc_desk_start (self->desk);
  if (opening->old_board != NULL)
    resume_tracking (self->desk, tc_board_get_incidents (opening->old_board));
}

static void
on_desk_read (gpointer data, const GError *error)
{
  g_autofree Opening *opening = data;
  g_autoptr (TcApplication) self = opening->application;
  gboolean is_wanted =
      !self->is_quitting && gtk_application_get_windows (GTK_APPLICATION (self)) != NULL;

  self->is_opening = FALSE;
  if (is_wanted && error != NULL)
    show_failure (self, error);
  else if (is_wanted)
    go_on_duty (self, opening);

  tc_recovery_clear (&opening->found);
  g_clear_pointer (&opening->config, tc_config_free);
  g_clear_object (&opening->old_board);
  g_free (opening->path);
}

/* Takes what is in @opening. */
static void
open_desk (TcApplication *self, Opening opening)
{
  opening.application = g_object_ref (self);
  self->is_opening = TRUE;
  allow_preferences (self, FALSE);
  tc_window_show_message (self->window, _ ("Reading the Journal. Not Listening Yet…"), NULL);
  tc_worker_run_alone (read_desk, on_desk_read, g_memdup2 (&opening, sizeof opening));
}

static void
on_exercise_ready (const char *config_path, const GError *error, gpointer data)
{
  TcApplication *self = data;

  if (self->is_quitting)
    return;

  if (error != NULL)
    show_failure (self, error);
  else
    open_desk (self, (Opening){ .path = g_strdup (config_path) });
}

/* NULL if there is none yet. */
static char *
find_config (TcApplication *self)
{
  return self->config_path != NULL ? g_strdup (self->config_path) : tc_config_find ();
}

static void
on_exercise (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcApplication *self = data;
  g_autofree char *site_config = find_config (self);
  g_autoptr (GError) error = NULL;

  if (self->desk != NULL || self->is_opening)
    return;

  tc_window_show_message (self->window, _ ("Starting the Exercise…"), NULL);
  g_clear_pointer (&self->exercise, tc_exercise_free);
  self->exercise = tc_exercise_new (site_config, on_exercise_ready, self, &error);
  allow_preferences (self, self->exercise == NULL);
  if (self->exercise == NULL)
    show_failure (self, error);
}

static void
on_go_on_duty (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcApplication *self = data;
  g_autofree char *path = find_config (self);

  if (self->desk != NULL || self->is_opening)
    return;

  g_clear_pointer (&self->exercise, tc_exercise_free);
  if (path != NULL)
    open_desk (self, (Opening){ .path = g_steal_pointer (&path) });
  else
    tc_window_show_message (self->window, _ ("This Desk Is Not Set Up"),
                            _ ("Set it up to go on duty. To see how Tocsin works, start the "
                               "exercise: it needs no network."));
}

static void
on_preferences (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcApplication *self = data;
  g_autofree char *path =
      self->desk != NULL ? g_strdup (tc_desk_get_config (self->desk)->path) : find_config (self);

  if (path == NULL)
    path = tc_config_draft_get_default_path ();
  tc_window_show_settings (self->window, path);
}

static gboolean
load_next_config (gpointer data, GError **error)
{
  Restart *restart = data;

  restart->config = tc_config_load (restart->path, error);
  return restart->config != NULL;
}

/* A journal that is stuck in a write cannot be opened again, and the desk would stay off duty. */
static void
on_restart_recorded (TcBoard *board, const TcChange *change, TcApplication *self)
{
  if (change->event->kind != TC_EVENT_RESTARTING)
    return;

  g_signal_handlers_disconnect_by_func (board, on_restart_recorded, self);
  if (!tc_desk_is_stalled (self->desk))
    {
      tc_desk_stop (self->desk);
      return;
    }

  g_clear_pointer (&self->next_config, tc_config_free);
  tc_dialog_not_applied (GTK_WINDOW (self->window),
                         _ ("The disk is not responding, so the desk could not start again."));
}

static void
on_next_config (gpointer data, const GError *error)
{
  g_autofree Restart *restart = data;
  g_autoptr (TcConfig) config = restart->config;
  TcApplication *self = restart->application;

  g_free (restart->path);
  if (self->desk == NULL || tc_desk_get_client (self->desk) == NULL || self->next_config != NULL)
    return;

  if (error != NULL)
    tc_dialog_not_applied (GTK_WINDOW (self->window), error->message);

  else if (!g_str_equal (config->data_dir, tc_desk_get_config (self->desk)->data_dir))
    tc_dialog_not_applied (GTK_WINDOW (self->window),
                           _ ("Another data folder would not have this desk’s alerts. It is used "
                              "when Tocsin next starts."));
  else
    {
      self->next_config = g_steal_pointer (&config);
      g_signal_connect_object (tc_desk_get_board (self->desk), "changed",
                               G_CALLBACK (on_restart_recorded), self, 0);
      tc_desk_record_restart (self->desk);
    }
}

/* The desk stays on duty unless the new settings load. */
static void
on_restart_desk (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcApplication *self = data;
  Restart *restart;

  if (self->desk == NULL || self->exercise != NULL)
    return;

  restart = g_new (Restart, 1);
  *restart = (Restart){ self, g_strdup (tc_desk_get_config (self->desk)->path) };
  tc_worker_run_alone (load_next_config, on_next_config, restart);
}

static void
on_simulate (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcApplication *self = data;

  if (self->exercise != NULL)
    tc_exercise_raise_another (self->exercise);
}

static void
on_about (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  GtkWidget *about = g_object_new (
      ADW_TYPE_ABOUT_WINDOW, "application-name", "Tocsin", "application-icon", APP_ID, "version",
      PACKAGE_VERSION, "license-type", GTK_LICENSE_GPL_3_0, "transient-for",
      ((TcApplication *) data)->window, "modal", FALSE, "destroy-with-parent", TRUE, NULL);

  adw_about_window_add_legal_section (ADW_ABOUT_WINDOW (about), _ ("World Outline"), NULL,
                                      GTK_LICENSE_CUSTOM,
                                      _ ("Made with Natural Earth, which is in the public domain, "
                                         "as prepared by Michael Bostock’s world-atlas."));
  adw_about_window_add_legal_section (ADW_ABOUT_WINDOW (about), _ ("The Exercise’s Map"),
                                      _ ("© OpenStreetMap contributors"), GTK_LICENSE_CUSTOM,
                                      _ ("Available under the Open Database License 1.0."));
  gtk_window_present (GTK_WINDOW (about));
}

static gboolean
on_stop_signal (gpointer data)
{
  TcApplication *self = data;

  /* The application is not simply quit, because a test of the connection has yet to sign off. */
  self->is_quitting = TRUE;
  if (self->desk != NULL)
    tc_desk_stop (self->desk);
  else if (self->window != NULL)
    gtk_window_destroy (GTK_WINDOW (self->window));

  return G_SOURCE_CONTINUE;
}

static void
tc_application_activate (GApplication *application)
{
  TcApplication *self = TC_APPLICATION (application);

  if (self->window == NULL)
    {
      g_set_weak_pointer (&self->window, g_object_new (TC_TYPE_WINDOW, "application", self, NULL));
      g_action_group_activate_action (G_ACTION_GROUP (self),
                                      self->wants_exercise ? "exercise" : "go-on-duty", NULL);
    }

  gtk_window_present (GTK_WINDOW (self->window));
}

/* libadwaita loads style.css by itself. */
static void
add_style_sheet (const char *resource)
{
  g_autoptr (GtkCssProvider) provider = gtk_css_provider_new ();

  gtk_css_provider_load_from_resource (provider, resource);
  gtk_style_context_add_provider_for_display (gdk_display_get_default (),
                                              GTK_STYLE_PROVIDER (provider),
                                              GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void
tc_application_startup (GApplication *application)
{
  static const GActionEntry actions[] = {
    { "about", on_about },
    { "exercise", on_exercise },
    { "go-on-duty", on_go_on_duty },
    { "preferences", on_preferences },
    { "restart-desk", on_restart_desk },
    { "simulate", on_simulate },
  };

  static const struct
  {
    const char *action;
    const char *keys[3];
  } shortcuts[] = {
    { "app.preferences", { "<Control>comma" } }, { "win.diagnostics", { "<Control><Shift>d" } },
    { "win.history", { "<Control>f" } },         { "win.shortcuts", { "<Control>question" } },
    { "window.close", { "<Control>q" } },
  };

  G_APPLICATION_CLASS (tc_application_parent_class)->startup (application);

  g_action_map_add_action_entries (G_ACTION_MAP (application), actions, G_N_ELEMENTS (actions),
                                   application);
  for (gsize i = 0; i < G_N_ELEMENTS (shortcuts); i++)
    gtk_application_set_accels_for_action (GTK_APPLICATION (application), shortcuts[i].action,
                                           shortcuts[i].keys);

  tc_user_settings_add_color_scheme (G_ACTION_MAP (application));
  tc_sip_trace_start ();
  add_style_sheet (TC_RESOURCES "history/history.css");
  gtk_window_set_default_icon_name (APP_ID);
  tc_program_on_stop (on_stop_signal, application);
}

static void
tc_application_shutdown (GApplication *application)
{
  TcApplication *self = TC_APPLICATION (application);
  gint64 deadline = g_get_monotonic_time () + TC_WORKER_EXIT_WAIT;

  /* Jobs clean up on the main loop, and may start others there. */
  while (tc_worker_wait_for_all (deadline) && g_get_monotonic_time () < deadline
         && g_main_context_iteration (NULL, FALSE))
    continue;

  g_clear_object (&self->alarm);
  g_clear_object (&self->desk);
  g_clear_pointer (&self->exercise, tc_exercise_free);
  g_clear_pointer (&self->next_config, tc_config_free);
  g_clear_weak_pointer (&self->window);
  tc_sip_trace_stop ();
  tc_user_settings_close ();

  G_APPLICATION_CLASS (tc_application_parent_class)->shutdown (application);
}

static void
tc_application_class_init (TcApplicationClass *klass)
{
  G_APPLICATION_CLASS (klass)->activate = tc_application_activate;
  G_APPLICATION_CLASS (klass)->startup = tc_application_startup;
  G_APPLICATION_CLASS (klass)->shutdown = tc_application_shutdown;
}

static void
tc_application_init (TcApplication *self)
{
}

/* With no window to show it in, a broken configuration is still the first thing to report. */
static TcExitStatus
fail_without_display (const char *config_path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcConfig) config = config_path != NULL ? tc_config_load (config_path, &error) : NULL;

  if (config == NULL && error != NULL)
    return tc_program_fail (error);

  tc_program_say ("%s",
                  _ ("There is no display to open a window on. “tocsin-cli watch” needs none."));
  return TC_EXIT_FAILED;
}

TcExitStatus
tc_application_run (const char *config_path, gboolean exercise)
{
  g_autoptr (TcApplication) self = NULL;

  gtk_disable_setlocale ();
  if (!gtk_init_check ())
    return fail_without_display (config_path);

  /* The application is not unique: the lock on the data folder decides who may run. */
  self = g_object_new (TC_TYPE_APPLICATION, "application-id", APP_ID, "flags",
                       G_APPLICATION_NON_UNIQUE, NULL);
  self->config_path = config_path;
  self->wants_exercise = exercise;

  g_set_application_name ("Tocsin");
  g_application_run (G_APPLICATION (self), 0, NULL);
  return self->status;
}
