/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/application.h"

#include <glib/gi18n.h>

#include "config.h"
#include "console/exercise.h"
#include "console/look.h"
#include "console/window.h"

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
};

G_DEFINE_FINAL_TYPE (TcApplication, tc_application, ADW_TYPE_APPLICATION)

static void
show_failure (TcApplication *self, const GError *error)
{
  self->status = tc_program_fail (error);
  tc_window_show_message (self->window, _ ("The Desk Is Not Running"), error->message);
}

static void
on_desk_stopped (TcApplication *self)
{
  gtk_window_destroy (GTK_WINDOW (self->window));
}

static void
open_desk (TcApplication *self, const char *path)
{
  g_autoptr (GError) error = NULL;
  TcConfig *config = tc_config_load (path, &error);

  self->desk = config != NULL ? tc_desk_new (config, &error) : NULL;
  if (self->desk == NULL)
    {
      show_failure (self, error);
      return;
    }

  for (guint i = 0; config->warnings[i] != NULL; i++)
    tc_program_say ("%s", config->warnings[i]);

  self->status = TC_EXIT_DONE;
  self->alarm = tc_alarm_new (self->desk, G_APPLICATION (self), self->exercise != NULL);
  tc_window_show_desk (self->window, self->desk, self->alarm, self->exercise != NULL);
  g_signal_connect_swapped (self->desk, "stopped", G_CALLBACK (on_desk_stopped), self);

  if (self->exercise != NULL)
    tc_exercise_play_to (self->exercise, self->desk);
  tc_desk_start (self->desk);
}

static void
on_exercise_ready (const char *config_path, const GError *error, gpointer data)
{
  if (error != NULL)
    show_failure (data, error);
  else
    open_desk (data, config_path);
}

static void
on_exercise (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcApplication *self = data;
  g_autoptr (GError) error = NULL;

  if (self->desk != NULL)
    return;

  tc_window_show_message (self->window, _ ("Starting the Exercise…"), NULL);
  g_clear_pointer (&self->exercise, tc_exercise_free);
  self->exercise = tc_exercise_new (on_exercise_ready, self, &error);
  if (self->exercise == NULL)
    show_failure (self, error);
}

static void
on_retry (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  TcApplication *self = data;
  g_autofree char *path =
      self->config_path != NULL ? g_strdup (self->config_path) : tc_config_find ();
  g_autofree char *advice = NULL;

  if (self->desk != NULL)
    return;

  g_clear_pointer (&self->exercise, tc_exercise_free);
  if (path != NULL)
    {
      open_desk (self, path);
      return;
    }

  advice = g_strdup_printf (_ ("To go on duty, put a configuration in %s/tocsin/tocsin.conf. To "
                               "see how Tocsin works, start the exercise: it needs no network."),
                            g_get_user_config_dir ());
  tc_window_show_message (self->window, _ ("This Desk Is Not Set Up"), advice);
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
  gtk_window_present (GTK_WINDOW (about));
}

static gboolean
on_stop_signal (gpointer data)
{
  TcApplication *self = data;

  if (self->desk != NULL)
    tc_desk_stop (self->desk);
  else
    g_application_quit (G_APPLICATION (self));

  return G_SOURCE_CONTINUE;
}

static void
tc_application_activate (GApplication *application)
{
  TcApplication *self = TC_APPLICATION (application);

  if (self->window == NULL)
    {
      self->window = g_object_new (TC_TYPE_WINDOW, "application", self, NULL);
      g_action_group_activate_action (G_ACTION_GROUP (self),
                                      self->wants_exercise ? "exercise" : "retry", NULL);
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
    { "retry", on_retry },
    { "simulate", on_simulate },
  };

  G_APPLICATION_CLASS (tc_application_parent_class)->startup (application);

  g_action_map_add_action_entries (G_ACTION_MAP (application), actions, G_N_ELEMENTS (actions),
                                   application);
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "window.close",
                                         (const char *[]){ "<Control>q", NULL });
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "win.acknowledge-oldest",
                                         (const char *[]){ "F2", NULL });
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "win.live",
                                         (const char *[]){ "<Alt>1", NULL });
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "win.history",
                                         (const char *[]){ "<Control>f", "<Alt>2", NULL });
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "win.change-shift",
                                         (const char *[]){ "<Control>d", NULL });
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "win.shortcuts",
                                         (const char *[]){ "<Control>question", NULL });
  add_style_sheet (TC_RESOURCES "history.css");
  gtk_window_set_default_icon_name (APP_ID);
  tc_program_on_stop (on_stop_signal, application);
}

static void
tc_application_shutdown (GApplication *application)
{
  TcApplication *self = TC_APPLICATION (application);

  g_clear_object (&self->alarm);
  g_clear_object (&self->desk);
  g_clear_pointer (&self->exercise, tc_exercise_free);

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

  /* Not unique: the lock on the data folder decides who may run. */
  self = g_object_new (TC_TYPE_APPLICATION, "application-id", APP_ID, "flags",
                       G_APPLICATION_NON_UNIQUE, NULL);
  self->config_path = config_path;
  self->wants_exercise = exercise;

  g_set_application_name ("Tocsin");
  g_application_run (G_APPLICATION (self), 0, NULL);
  return self->status;
}
