/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/setup/setup-view.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "base/worker.h"
#include "client/keyring.h"
#include "console/common/dialogs.h"
#include "console/common/widgets.h"
#include "console/setup/check-list.h"
#include "console/setup/setting-form.h"

struct _TcSetupView
{
  GtkBox parent_instance;

  TcSettingForm *form;
  GtkLabel *heading;
  GtkLabel *explanation;
  GtkLabel *file;
  GtkLabel *notice;
  GtkWidget *stop;
  GtkWidget *sign_in;
  GtkWidget *copy_link;
  GtkWidget *save;
  GtkWidget *apply;
  GtkWidget *back;
  GtkLabel *status;
  GtkListBox *results;

  char *path;
  gboolean is_on_duty;
  gboolean is_working;
  GArray *lines; /* of the last test */
  TcCheck *check;
  gboolean saves_after_check;
  char *offered_password; /* that the keyring has not taken, or not yet */
};

G_DEFINE_FINAL_TYPE (TcSetupView, tc_setup_view, GTK_TYPE_BOX)

typedef enum
{
  PURPOSE_LOOK,
  PURPOSE_TEST,
  PURPOSE_SAVE
} Purpose;

/* Files are read and written on a thread, so that no disk holds up an alert. */
typedef struct
{
  TcSetupView *view;
  Purpose purpose;
  TcConfigDraft *draft;
  TcConfig *config;
  GArray *lines;
} Job;

static gboolean
has_new_password (TcSetupView *self)
{
  const char *password = tc_setting_form_get_password (self->form);

  return password != NULL && g_strcmp0 (password, self->offered_password) != 0;
}

gboolean
tc_setup_view_has_unsaved (TcSetupView *self)
{
  return tc_setting_form_is_changed (self->form) || has_new_password (self);
}

static const char *
get_sign_in_url (TcSetupView *self)
{
  return self->check != NULL ? tc_check_get_sign_in_url (self->check) : NULL;
}

static void
update_actions (TcSetupView *self)
{
  gboolean is_idle = !self->is_working && self->check == NULL;
  GtkWidget *widget = GTK_WIDGET (self);

  gtk_widget_action_set_enabled (widget, "setup.stop", self->check != NULL);
  gtk_widget_action_set_enabled (widget, "setup.apply", !tc_setup_view_has_unsaved (self));
  gtk_widget_set_visible (self->stop, self->check != NULL);
  gtk_widget_set_visible (self->sign_in, get_sign_in_url (self) != NULL);
  gtk_widget_set_visible (self->copy_link, get_sign_in_url (self) != NULL);
  gtk_widget_set_sensitive (self->back, is_idle);
}

static void
load (TcSetupView *self)
{
  g_autofree char *notice = tc_setting_form_load (self->form, self->path);

  tc_label_set_text_or_hide (self->notice, notice);
}

static void
show_lines (TcSetupView *self, const GArray *more)
{
  g_autoptr (GArray) all = g_array_new (FALSE, FALSE, sizeof (TcCheckLine));

  g_array_append_vals (all, self->lines->data, self->lines->len);
  if (more != NULL)
    g_array_append_vals (all, more->data, more->len);
  tc_check_list_show (self->results, all);
}

static const char *
find_line (const GArray *lines, TcVerdict verdict)
{
  for (guint i = 0; i < lines->len; i++)
    if (g_array_index (lines, TcCheckLine, i).verdict == verdict)
      return g_array_index (lines, TcCheckLine, i).text;

  return NULL;
}

static void
conclude_test (TcSetupView *self)
{
  const char *alert = find_line (self->lines, TC_VERDICT_ALERT);
  const char *failure = find_line (self->lines, TC_VERDICT_FAILED);

  show_lines (self, NULL);
  if (alert != NULL)
    tc_label_set_verdict (self->status, "emergency", alert);
  else if (failure != NULL)
    tc_label_set_verdict (self->status, "fault", failure);
  else if (find_line (self->lines, TC_VERDICT_WAITING) != NULL)
    tc_label_set_verdict (self->status, NULL, _ ("The test was stopped."));
  else if (find_line (self->lines, TC_VERDICT_SKIPPED) != NULL)
    tc_label_set_verdict (self->status, NULL,
                          _ ("The files are in order. Signing on was not tried."));
  else
    tc_label_set_verdict (self->status, "passed", _ ("Every step passed."));
}

static void
on_check_done (const GArray *lines, gpointer data)
{
  g_autoptr (TcSetupView) self = data;

  for (guint i = 0; i < lines->len; i++)
    tc_check_lines_add (self->lines, g_array_index (lines, TcCheckLine, i).verdict, "%s",
                        g_array_index (lines, TcCheckLine, i).text);

  self->check = NULL;
  tc_keyring_override (NULL, NULL);
  conclude_test (self);
  update_actions (self);
  if (self->saves_after_check)
    gtk_widget_activate_action (GTK_WIDGET (self), "setup.save", NULL);
  g_application_release (g_application_get_default ());
}

static void
on_check_progress (const GArray *lines, gpointer data)
{
  TcSetupView *self = data;

  tc_label_set_verdict (self->status, NULL,
                        get_sign_in_url (self) != NULL
                            ? _ ("Sign in with the browser, and the test goes on.")
                            : _ ("Testing…"));
  show_lines (self, lines);
  update_actions (self);
}

/* Takes @config. */
static void
test_sign_on (TcSetupView *self, TcConfig *config)
{
  /* Even from another data folder, the same user's signing off could undo the desk's affiliations.
   */
  if (self->is_on_duty)
    {
      tc_config_free (config);
      tc_check_lines_add (self->lines, TC_VERDICT_SKIPPED, "%s",
                          _ ("Signing on: this desk is on duty, and the test would sign it off. "
                             "Diagnostics shows how its own steps stand."));
      conclude_test (self);
      return;
    }

  /* A password that is only being tried must not replace a good one. */
  tc_keyring_override (config->account.mcptt_id, tc_setting_form_get_password (self->form));
  g_application_hold (g_application_get_default ());
  self->check = tc_check_start (config, on_check_progress, on_check_done, g_object_ref (self));
}

static void
conclude_saving (TcSetupView *self)
{
  if (self->is_on_duty)
    tc_label_set_verdict (
        self->status, "passed",
        _ ("Saved. The desk goes on with its old settings until you apply these, or Tocsin starts "
           "again."));
  else
    gtk_widget_activate_action (GTK_WIDGET (self), "app.go-on-duty", NULL);
}

static void
on_password_stored (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (TcSetupView) self = data;
  g_autoptr (GError) error = NULL;
  g_autofree char *text = NULL;

  if (tc_keyring_store_finish (result, &error))
    {
      tc_keyring_override (NULL, NULL);
      g_clear_pointer (&self->offered_password, g_free);
      tc_setting_form_clear_password (self->form);
      if (self->check == NULL && !self->is_working && !tc_setting_form_is_changed (self->form))
        conclude_saving (self);
      return;
    }

  text = g_strdup_printf (
      _ ("The settings are saved, but the password is not. The keyring cannot be used: %s. "
         "The password is remembered only until Tocsin is closed. To keep it, see to the "
         "keyring and type it again, or choose a password file under Advanced."),
      error->message);
  tc_label_set_verdict (self->status, "fault", text);
}

/* Saving a second time goes on without waiting for the keyring. */
static void
save_password (TcSetupView *self, const char *mcptt_id)
{
  const char *password = tc_setting_form_get_password (self->form);

  if (password != NULL)
    tc_keyring_override (mcptt_id, password);

  if (!has_new_password (self))
    {
      conclude_saving (self);
      return;
    }

  tc_label_set_verdict (self->status, NULL,
                        _ ("Waiting for the keyring. If it is locked, it asks to be unlocked."));
  tc_text_set (&self->offered_password, password);
  tc_keyring_store_async (mcptt_id, password, NULL, on_password_stored, g_object_ref (self));
}

static gboolean
run_job (gpointer data, GError **error)
{
  Job *job = data;

  job->config = job->purpose == PURPOSE_SAVE ? tc_config_draft_save (job->draft, error)
                                             : tc_config_draft_try (job->draft, error);
  if (job->config == NULL || job->purpose != PURPOSE_TEST)
    return job->config != NULL;

  tc_check_files (job->config, job->lines);
  for (guint i = 0; job->config->warnings[i] != NULL; i++)
    tc_check_lines_add (job->lines, TC_VERDICT_NOTE, "%s", job->config->warnings[i]);
  return TRUE;
}

static void
on_job_done (gpointer data, const GError *error)
{
  g_autofree Job *job = data;
  g_autoptr (TcSetupView) self = job->view;
  g_autoptr (TcConfig) config = job->config;

  tc_config_draft_free (job->draft);
  g_array_unref (self->lines);
  self->lines = job->lines;
  self->is_working = FALSE;
  show_lines (self, NULL);

  if (error != NULL)
    {
      g_autofree char *cause = tc_setting_form_show_error (self->form, error);
      g_autofree char *unsaved = g_strdup_printf (_ ("Not saved. %s"), cause);

      tc_label_set_verdict (self->status, "fault", job->purpose == PURPOSE_SAVE ? unsaved : cause);
    }
  else if (job->purpose == PURPOSE_SAVE)
    {
      gboolean is_news = !self->is_on_duty || tc_setup_view_has_unsaved (self);

      load (self);
      if (is_news)
        save_password (self, config->account.mcptt_id);
      else
        tc_label_set_verdict (self->status, NULL, _ ("No setting has changed."));
    }
  else if (job->purpose == PURPOSE_TEST && gtk_widget_get_root (GTK_WIDGET (self)) != NULL)
    test_sign_on (self, g_steal_pointer (&config));

  update_actions (self);
}

/* @doing may be NULL. */
static void
start_job (TcSetupView *self, Purpose purpose, const char *doing)
{
  Job *job;

  /* The buttons stay sensitive meanwhile, or they would lose the focus. */
  if (self->is_working || self->check != NULL)
    {
      gtk_widget_error_bell (GTK_WIDGET (self));
      return;
    }

  job = g_new (Job, 1);
  *job = (Job){ g_object_ref (self), purpose, tc_config_draft_new (self->path), NULL,
                tc_check_lines_new () };
  tc_setting_form_fill_draft (self->form, job->draft);
  tc_setting_form_clear_error (self->form);
  self->is_working = TRUE;
  tc_label_set_verdict (self->status, NULL, doing);
  update_actions (self);
  tc_worker_run_alone (run_job, on_job_done, job);
}

static void
on_test (GtkWidget *widget, const char *action, GVariant *parameter)
{
  start_job (TC_SETUP_VIEW (widget), PURPOSE_TEST, _ ("Testing…"));
}

static void
on_save (GtkWidget *widget, const char *action, GVariant *parameter)
{
  TcSetupView *self = TC_SETUP_VIEW (widget);

  self->saves_after_check = self->check != NULL;
  if (self->check != NULL)
    tc_check_stop (self->check);
  else
    start_job (self, PURPOSE_SAVE, _ ("Saving…"));
}

static void
on_stop (GtkWidget *widget, const char *action, GVariant *parameter)
{
  if (TC_SETUP_VIEW (widget)->check != NULL)
    tc_check_stop (TC_SETUP_VIEW (widget)->check);
}

static void
on_browser_failed (GtkWidget *widget, const char *text)
{
  tc_label_set_verdict (TC_SETUP_VIEW (widget)->status, "fault", text);
}

static void
on_sign_in (TcSetupView *self)
{
  if (get_sign_in_url (self) != NULL)
    tc_dialog_sign_in (GTK_WIDGET (self), get_sign_in_url (self), on_browser_failed);
}

static void
on_copy_link (TcSetupView *self)
{
  if (get_sign_in_url (self) != NULL)
    gdk_clipboard_set_text (gtk_widget_get_clipboard (GTK_WIDGET (self)), get_sign_in_url (self));
}

static void
on_apply (GtkWidget *widget, const char *action, GVariant *parameter)
{
  gtk_widget_activate_action (widget, "win.apply-settings", NULL);
}

/* What a test or a save said was about other values. */
static void
on_form_changed (TcSetupView *self)
{
  if (!self->is_working && self->check == NULL
      && gtk_widget_has_css_class (GTK_WIDGET (self->status), "passed"))
    {
      g_array_set_size (self->lines, 0);
      show_lines (self, NULL);
      tc_label_set_verdict (self->status, NULL, NULL);
    }

  if (tc_setting_form_get_password (self->form) == NULL)
    g_clear_pointer (&self->offered_password, g_free);
  update_actions (self);
}

TcSetupView *
tc_setup_view_new (const char *path, gboolean is_on_duty)
{
  TcSetupView *self = g_object_new (TC_TYPE_SETUP_VIEW, NULL);
  g_autofree char *name = g_filename_display_name (path);

  self->path = g_strdup (path);
  self->is_on_duty = is_on_duty;
  gtk_label_set_text (self->file, name);
  gtk_widget_set_visible (self->apply, is_on_duty);
  gtk_widget_set_visible (self->back, !is_on_duty);
  if (is_on_duty)
    {
      gtk_widget_set_visible (GTK_WIDGET (self->heading), FALSE);
      gtk_label_set_text (self->explanation,
                          _ ("Saving does not disturb the desk. Saved settings take effect when "
                             "you apply them, or when Tocsin next starts."));
      gtk_button_set_label (GTK_BUTTON (self->save), _ ("_Save"));
    }

  load (self);
  if (!is_on_duty && g_file_test (path, G_FILE_TEST_EXISTS))
    start_job (self, PURPOSE_LOOK, NULL);
  return self;
}

static gboolean
tc_setup_view_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (TC_SETUP_VIEW (widget)->form));
}

static void
tc_setup_view_unroot (GtkWidget *widget)
{
  on_stop (widget, NULL, NULL);

  GTK_WIDGET_CLASS (tc_setup_view_parent_class)->unroot (widget);
}

static void
tc_setup_view_finalize (GObject *object)
{
  TcSetupView *self = TC_SETUP_VIEW (object);

  g_array_unref (self->lines);
  g_free (self->offered_password);
  g_free (self->path);

  G_OBJECT_CLASS (tc_setup_view_parent_class)->finalize (object);
}

static void
tc_setup_view_class_init (TcSetupViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = tc_setup_view_finalize;
  widget_class->grab_focus = tc_setup_view_grab_focus;
  widget_class->unroot = tc_setup_view_unroot;

  g_type_ensure (TC_TYPE_SETTING_FORM);

  gtk_widget_class_install_action (widget_class, "setup.apply", NULL, on_apply);
  gtk_widget_class_install_action (widget_class, "setup.save", NULL, on_save);
  gtk_widget_class_install_action (widget_class, "setup.stop", NULL, on_stop);
  gtk_widget_class_install_action (widget_class, "setup.test", NULL, on_test);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_s, GDK_CONTROL_MASK, "setup.save",
                                       NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_t, GDK_CONTROL_MASK, "setup.test",
                                       NULL);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "setup/setup-view.ui");
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, form);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, heading);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, explanation);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, file);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, notice);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, stop);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, save);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, apply);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, back);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, status);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, results);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, sign_in);
  gtk_widget_class_bind_template_child (widget_class, TcSetupView, copy_link);
  gtk_widget_class_bind_template_callback (widget_class, on_sign_in);
  gtk_widget_class_bind_template_callback (widget_class, on_copy_link);
}

static void
tc_setup_view_init (TcSetupView *self)
{
  self->lines = tc_check_lines_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect_object (self->form, "changed", G_CALLBACK (on_form_changed), self,
                           G_CONNECT_SWAPPED);
}
