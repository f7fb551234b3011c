/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/setup/setting-row.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "console/common/file-chooser.h"
#include "console/common/widgets.h"

#define FIELD_WIDTH 340

struct _TcSettingRow
{
  AdwActionRow parent_instance;

  char *key;
  TcSettingKind kind;
  char *saved;
  GtkWidget *field;
  GtkWidget *button;      /* NULL unless it names files */
  GtkStringList *choices; /* NULL unless it is a choice */
};

G_DEFINE_FINAL_TYPE (TcSettingRow, tc_setting_row, ADW_TYPE_ACTION_ROW)

static guint changed_signal;

void
tc_setting_row_clear_error (TcSettingRow *self)
{
  gtk_widget_remove_css_class (GTK_WIDGET (self), "blamed");
  gtk_accessible_reset_state (GTK_ACCESSIBLE (self->field), GTK_ACCESSIBLE_STATE_INVALID);
}

static void
on_changed (TcSettingRow *self)
{
  tc_setting_row_clear_error (self);
  g_signal_emit (self, changed_signal, 0);
}

static void
on_chosen (GtkWidget *owner, GStrv paths)
{
  TcSettingRow *self = TC_SETTING_ROW (owner);
  g_autofree char *joined = paths != NULL ? g_strjoinv (";", paths) : NULL;
  g_autofree char *text = joined != NULL ? g_utf8_make_valid (joined, -1) : NULL;

  if (tc_text_is_empty (text))
    return;

  gtk_editable_set_text (GTK_EDITABLE (self->field), text);
  gtk_editable_set_position (GTK_EDITABLE (self->field), -1);
}

static void
on_choose (TcSettingRow *self)
{
  GtkFileChooserNative *chooser =
      tc_file_chooser_new (GTK_WIDGET (self), tc_setting_row_get_title (self),
                           self->kind == TC_SETTING_FOLDER ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                                           : GTK_FILE_CHOOSER_ACTION_OPEN,
                           on_chosen);

  if (chooser == NULL)
    return;

  gtk_file_chooser_set_select_multiple (GTK_FILE_CHOOSER (chooser), self->kind == TC_SETTING_FILES);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static GtkWidget *
make_field (TcSettingRow *self, const TcSetting *setting)
{
  GtkWidget *field;

  if (setting->kind == TC_SETTING_CHOICE)
    {
      g_auto (GStrv) words = g_strsplit (setting->example, " ", -1);

      self->choices = gtk_string_list_new ((const char *const *) words);
      field = gtk_drop_down_new (G_LIST_MODEL (self->choices), NULL);
      tc_drop_down_set_label (GTK_DROP_DOWN (field), tc_setting_row_get_title (self));
      g_signal_connect_object (field, "notify::selected", G_CALLBACK (on_changed), self,
                               G_CONNECT_SWAPPED);
      return field;
    }

  field =
      g_object_new (setting->kind == TC_SETTING_PASSWORD ? GTK_TYPE_PASSWORD_ENTRY : GTK_TYPE_ENTRY,
                    "placeholder-text", setting->example, NULL);
  tc_accessible_set_label (field, tc_setting_row_get_title (self));
  g_signal_connect_object (field, "changed", G_CALLBACK (on_changed), self, G_CONNECT_SWAPPED);
  return field;
}

static GtkWidget *
make_button (TcSettingRow *self)
{
  g_autofree char *name = g_strdup_printf (_ ("Choose: %s"), tc_setting_row_get_title (self));
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "icon-name", "document-open-symbolic",
                                    "tooltip-text", name, NULL);

  tc_accessible_set_label (button, name);
  g_signal_connect_object (button, "clicked", G_CALLBACK (on_choose), self, G_CONNECT_SWAPPED);
  return button;
}

TcSettingRow *
tc_setting_row_new (const TcSetting *setting)
{
  TcSettingRow *self =
      g_object_new (TC_TYPE_SETTING_ROW, "use-markup", FALSE, "focusable", FALSE, NULL);
  GtkBox *box = g_object_new (GTK_TYPE_BOX, "valign", GTK_ALIGN_CENTER, "width-request",
                              FIELD_WIDTH, "hexpand", FALSE, NULL);

  adw_preferences_row_set_title (ADW_PREFERENCES_ROW (self), _ (setting->title));
  self->key = g_strdup (setting->key);
  self->kind = setting->kind;
  self->field = make_field (self, setting);
  gtk_widget_set_hexpand (self->field, TRUE);
  gtk_box_append (box, self->field);

  if (setting->hint != NULL)
    {
      adw_action_row_set_subtitle (ADW_ACTION_ROW (self), _ (setting->hint));
      gtk_accessible_update_property (GTK_ACCESSIBLE (self->field),
                                      GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, _ (setting->hint), -1);
    }

  if (self->kind == TC_SETTING_FILE || self->kind == TC_SETTING_FILES
      || self->kind == TC_SETTING_FOLDER)
    {
      self->button = make_button (self);
      gtk_box_append (box, self->button);
      gtk_widget_add_css_class (GTK_WIDGET (box), "linked");
    }

  adw_action_row_add_suffix (ADW_ACTION_ROW (self), GTK_WIDGET (box));
  tc_setting_row_reset (self, NULL, FALSE);
  return self;
}

const char *
tc_setting_row_get_key (TcSettingRow *self)
{
  return self->key;
}

const char *
tc_setting_row_get_title (TcSettingRow *self)
{
  return adw_preferences_row_get_title (ADW_PREFERENCES_ROW (self));
}

/* A word that is none of the choices is shown too, for the user to correct. */
static guint
find_choice (TcSettingRow *self, const char *word)
{
  const char *choice;
  guint i = 0;

  while ((choice = gtk_string_list_get_string (self->choices, i)) != NULL
         && g_ascii_strcasecmp (choice, word) != 0)
    i++;
  if (choice == NULL)
    gtk_string_list_append (self->choices, word);

  return i;
}

void
tc_setting_row_reset (TcSettingRow *self, const char *saved, gboolean is_locked)
{
  if (self->choices != NULL)
    {
      gtk_drop_down_set_selected (GTK_DROP_DOWN (self->field),
                                  saved != NULL ? find_choice (self, saved) : 0);
      gtk_widget_set_sensitive (self->field, !is_locked);
    }
  else
    {
      gtk_editable_set_text (GTK_EDITABLE (self->field), saved != NULL ? saved : "");
      /* A locked field stays sensitive, so that it can still be read and copied from the keyboard.
       */
      gtk_editable_set_editable (GTK_EDITABLE (self->field), !is_locked);
      if (is_locked && GTK_IS_ENTRY (self->field))
        g_object_set (self->field, "placeholder-text", NULL, "secondary-icon-name",
                      "changes-prevent-symbolic", "secondary-icon-activatable", FALSE, NULL);
    }

  if (self->button != NULL)
    gtk_widget_set_visible (self->button, !is_locked);
  tc_text_set (&self->saved, tc_setting_row_get_value (self));
}

void
tc_setting_row_choose (TcSettingRow *self, const char *choice)
{
  g_return_if_fail (self->choices != NULL);

  gtk_drop_down_set_selected (GTK_DROP_DOWN (self->field), find_choice (self, choice));
}

const char *
tc_setting_row_get_value (TcSettingRow *self)
{
  if (self->choices != NULL)
    return gtk_string_list_get_string (self->choices,
                                       gtk_drop_down_get_selected (GTK_DROP_DOWN (self->field)));

  return gtk_editable_get_text (GTK_EDITABLE (self->field));
}

gboolean
tc_setting_row_is_changed (TcSettingRow *self)
{
  return g_strcmp0 (self->saved, tc_setting_row_get_value (self)) != 0;
}

/* A form that has only just been made could not yet scroll to it. */
static gboolean
focus_once_laid_out (GtkWidget *row, GdkFrameClock *clock, gpointer data)
{
  if (gtk_widget_get_height (row) == 0)
    return G_SOURCE_CONTINUE;

  gtk_widget_grab_focus (row);
  return G_SOURCE_REMOVE;
}

void
tc_setting_row_show_error (TcSettingRow *self)
{
  gtk_widget_add_css_class (GTK_WIDGET (self), "blamed");
  gtk_accessible_update_state (GTK_ACCESSIBLE (self->field), GTK_ACCESSIBLE_STATE_INVALID,
                               GTK_ACCESSIBLE_INVALID_TRUE, -1);
  if (focus_once_laid_out (GTK_WIDGET (self), NULL, NULL) == G_SOURCE_CONTINUE)
    gtk_widget_add_tick_callback (GTK_WIDGET (self), focus_once_laid_out, NULL, NULL);
}

static gboolean
tc_setting_row_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (TC_SETTING_ROW (widget)->field);
}

static void
tc_setting_row_finalize (GObject *object)
{
  g_free (TC_SETTING_ROW (object)->key);
  g_free (TC_SETTING_ROW (object)->saved);

  G_OBJECT_CLASS (tc_setting_row_parent_class)->finalize (object);
}

/* Straight from field to field: a list's row would take a Tab of its own. */
static gboolean
tc_setting_row_focus (GtkWidget *widget, GtkDirectionType direction)
{
  return gtk_widget_child_focus (gtk_list_box_row_get_child (GTK_LIST_BOX_ROW (widget)), direction);
}

static void
tc_setting_row_class_init (TcSettingRowClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_setting_row_finalize;
  GTK_WIDGET_CLASS (klass)->focus = tc_setting_row_focus;
  GTK_WIDGET_CLASS (klass)->grab_focus = tc_setting_row_grab_focus;

  changed_signal = g_signal_new ("changed", TC_TYPE_SETTING_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
tc_setting_row_init (TcSettingRow *self)
{
}
