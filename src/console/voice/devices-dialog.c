/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/voice/devices-dialog.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "base/worker.h"
#include "console/common/dialogs.h"
#include "console/common/widgets.h"
#include "console/voice/hold-button.h"
#include "console/voice/level-meter.h"
#include "desk/config/config-draft.h"
#include "desk/desk-calls.h"

#define LONGEST_DESCRIPTION 60

struct _TcDevicesDialog
{
  AdwMessageDialog parent_instance;

  GtkWidget *controls;
  GtkDropDown *speaker;
  GtkDropDown *microphone;
  GtkButton *test;
  TcLevelMeter *meter;
  GtkLabel *problem;

  TcDesk *desk;
  TcWorker *worker;
  GStrv names[TC_N_SOUND_ROLES]; /* of the choices; the system's is empty */
  char *unsaved;                 /* why the last choice will not outlast this run, or NULL */
  gboolean is_listing;
};

G_DEFINE_FINAL_TYPE (TcDevicesDialog, tc_devices_dialog, ADW_TYPE_MESSAGE_DIALOG)

typedef struct
{
  TcDevicesDialog *dialog;
  TcConfigDraft *draft;
} Saving;

static GtkDropDown *
get_list (TcDevicesDialog *self, TcSoundRole role)
{
  return role == TC_SOUND_SPEAKER ? self->speaker : self->microphone;
}

static void
add_choice (GPtrArray *names, GtkStringList *labels, const char *name, const char *label)
{
  g_autofree char *shown = tc_text_shorten (label, LONGEST_DESCRIPTION);

  if (g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
    return;

  g_ptr_array_add (names, g_strdup (name));
  gtk_string_list_append (labels, shown);
}

/* One that is chosen stays in the list while it is unplugged. */
static void
list_devices (TcDevicesDialog *self, const TcSoundSurvey *survey, TcSoundRole role)
{
  const char *chosen = tc_voice_get_device (tc_desk_get_voice (self->desk), role);
  g_autoptr (GtkStringList) labels = gtk_string_list_new (NULL);
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (0, g_free, TRUE);
  guint selected = 0;

  add_choice (names, labels, "", _ ("The system’s"));
  for (guint i = 0; survey != NULL && i < survey->devices[role]->len; i++)
    {
      const TcSoundDevice *device = survey->devices[role]->pdata[i];

      if (!device->is_stand_in || g_strcmp0 (device->name, chosen) == 0)
        add_choice (names, labels, device->name, device->description);
    }
  add_choice (names, labels, TC_SOUND_NONE, _ ("None"));
  if (chosen != NULL)
    add_choice (names, labels, chosen, chosen);

  if (self->names[role] != NULL
      && g_strv_equal ((const char *const *) self->names[role], (const char *const *) names->pdata))
    return;

  g_ptr_array_find_with_equal_func (names, chosen != NULL ? chosen : "", g_str_equal, &selected);
  g_strfreev (self->names[role]);
  self->names[role] = g_strdupv ((GStrv) names->pdata);
  gtk_drop_down_set_model (get_list (self, role), G_LIST_MODEL (labels));
  gtk_drop_down_set_selected (get_list (self, role), selected);
}

static void
update (TcDevicesDialog *self)
{
  const TcSoundSurvey *survey = tc_voice_get_survey (tc_desk_get_voice (self->desk));
  g_autoptr (GString) problems = g_string_new (self->unsaved);

  self->is_listing = TRUE;
  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    {
      list_devices (self, survey, role);
      tc_text_append_item (problems, "\n", survey != NULL ? survey->problems[role] : NULL);
    }
  self->is_listing = FALSE;

  tc_label_set_text_or_hide (self->problem, problems->str);
}

static gboolean
save (gpointer data, GError **error)
{
  g_autoptr (TcConfig) saved = tc_config_draft_save (((Saving *) data)->draft, error);

  return saved != NULL;
}

static void
on_saved (gpointer data, const GError *error)
{
  g_autofree Saving *saving = data;
  g_autoptr (TcDevicesDialog) self = saving->dialog;

  tc_config_draft_free (saving->draft);
  g_clear_pointer (&self->unsaved, g_free);
  if (error != NULL)
    self->unsaved =
        g_strdup_printf (_ ("The choice holds only until the desk is closed. %s"), error->message);
  if (self->desk != NULL && gtk_widget_get_visible (GTK_WIDGET (self)))
    update (self);
}

static void
on_chosen (TcDevicesDialog *self, GParamSpec *property, GtkDropDown *list)
{
  TcSoundRole role = list == self->speaker ? TC_SOUND_SPEAKER : TC_SOUND_MICROPHONE;
  guint selected = gtk_drop_down_get_selected (list);
  g_autofree char *name = NULL;
  Saving *saving;

  if (self->is_listing || self->desk == NULL || selected >= g_strv_length (self->names[role]))
    return;

  name = g_strdup (self->names[role][selected]);
  tc_voice_set_device (tc_desk_get_voice (self->desk), role, tc_text_or_null (name));

  saving = g_new (Saving, 1);
  *saving =
      (Saving){ g_object_ref (self), tc_config_draft_new (tc_desk_get_config (self->desk)->path) };
  tc_config_draft_set (saving->draft,
                       role == TC_SOUND_SPEAKER ? "voice/speaker" : "voice/microphone", name);
  tc_worker_run (self->worker, save, on_saved, saving);
}

static void
on_test_speaker (TcDevicesDialog *self)
{
  tc_voice_test_speaker (tc_desk_get_voice (self->desk));
}

static void
on_test_held (gpointer data, gboolean is_held)
{
  TcDevicesDialog *self = data;

  if (self->desk == NULL)
    return;

  tc_voice_test_microphone (tc_desk_get_voice (self->desk), is_held);
  tc_level_meter_follow (self->meter, is_held ? tc_desk_get_voice (self->desk) : NULL,
                         TC_SOUND_MICROPHONE);
}

void
tc_devices_dialog_present (GtkWindow *parent, TcDesk *desk)
{
  TcDevicesDialog *self = g_object_new (TC_TYPE_DEVICES_DIALOG, NULL);
  gboolean has_audio = tc_call_setup_has_audio (&tc_desk_get_config (desk)->account.calls);

  self->desk = g_object_ref (desk);
  gtk_widget_set_visible (self->controls, has_audio);
  adw_message_dialog_set_body (
      ADW_MESSAGE_DIALOG (self),
      has_audio ? _ ("These are for calls. The alarm sounds on the system’s speaker.")
                : _ ("This desk has no audio. Set “Emergency calls” to “join” in Preferences."));

  g_signal_connect_object (tc_desk_get_voice (desk), "changed", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
  update (self);
  tc_dialog_present (ADW_MESSAGE_DIALOG (self), parent);
}

static void
tc_devices_dialog_dispose (GObject *object)
{
  TcDevicesDialog *self = TC_DEVICES_DIALOG (object);

  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_devices_dialog_parent_class)->dispose (object);
}

static void
tc_devices_dialog_finalize (GObject *object)
{
  TcDevicesDialog *self = TC_DEVICES_DIALOG (object);

  tc_worker_free (self->worker);
  for (TcSoundRole role = 0; role < TC_N_SOUND_ROLES; role++)
    g_strfreev (self->names[role]);
  g_free (self->unsaved);

  G_OBJECT_CLASS (tc_devices_dialog_parent_class)->finalize (object);
}

static void
tc_devices_dialog_class_init (TcDevicesDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_devices_dialog_dispose;
  G_OBJECT_CLASS (klass)->finalize = tc_devices_dialog_finalize;

  g_type_ensure (TC_TYPE_LEVEL_METER);

  gtk_widget_class_set_template_from_resource (widget_class,
                                               TC_RESOURCES "voice/devices-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, TcDevicesDialog, controls);
  gtk_widget_class_bind_template_child (widget_class, TcDevicesDialog, speaker);
  gtk_widget_class_bind_template_child (widget_class, TcDevicesDialog, microphone);
  gtk_widget_class_bind_template_child (widget_class, TcDevicesDialog, test);
  gtk_widget_class_bind_template_child (widget_class, TcDevicesDialog, meter);
  gtk_widget_class_bind_template_child (widget_class, TcDevicesDialog, problem);
  gtk_widget_class_bind_template_callback (widget_class, on_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_test_speaker);
}

static void
tc_devices_dialog_init (TcDevicesDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->worker = tc_worker_new ();
  tc_drop_down_set_label (self->speaker, _ ("Speaker"));
  tc_drop_down_set_label (self->microphone, _ ("Microphone"));
  tc_button_call_while_held (self->test, on_test_held, self);
}
