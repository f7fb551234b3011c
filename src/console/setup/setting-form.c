/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/setup/setting-form.h"

#include <glib/gi18n.h>

#include "base/key-file-editor.h"
#include "base/text.h"
#include "console/setup/setting-row.h"

struct _TcSettingForm
{
  AdwPreferencesPage parent_instance;

  GPtrArray *rows; /* those with a key */
  TcSettingRow *password;
  AdwPreferencesGroup *others;
};

G_DEFINE_FINAL_TYPE (TcSettingForm, tc_setting_form, ADW_TYPE_PREFERENCES_PAGE)

static guint changed_signal;

static void
on_row_changed (TcSettingForm *self)
{
  g_signal_emit (self, changed_signal, 0);
}

static AdwPreferencesGroup *
add_group (TcSettingForm *self, const char *title, const char *hint)
{
  AdwPreferencesGroup *group =
      g_object_new (ADW_TYPE_PREFERENCES_GROUP, "title", title, "description", hint, NULL);

  adw_preferences_page_add (ADW_PREFERENCES_PAGE (self), group);
  return group;
}

static void
add_row (TcSettingForm *self, AdwPreferencesGroup *group, const TcSetting *setting)
{
  TcSettingRow *row = tc_setting_row_new (setting);

  adw_preferences_group_add (group, GTK_WIDGET (row));
  g_signal_connect_object (row, "changed", G_CALLBACK (on_row_changed), self, G_CONNECT_SWAPPED);
  if (setting->key != NULL)
    g_ptr_array_add (self->rows, row);
  else
    self->password = row;
}

static gboolean
has_key (gconstpointer row, gconstpointer key)
{
  return g_str_equal (tc_setting_row_get_key ((TcSettingRow *) row), key);
}

/* The file's other keys get rows too, so that whatever is wrong in it can be put right here. */
static void
add_other_keys (TcSettingForm *self, TcKeyFile *file)
{
  g_auto (GStrv) keys = tc_key_file_list_keys (file);

  for (guint i = 0; keys[i] != NULL; i++)
    {
      g_autofree char *title = tc_key_spell (keys[i]);
      gboolean looks_secret = g_regex_match_simple ("pass|secret|token", keys[i], 0, 0);

      if (g_ptr_array_find_with_equal_func (self->rows, keys[i], has_key, NULL))
        continue;

      if (self->others == NULL)
        self->others = add_group (self, _ ("Other Keys in the File"), NULL);
      add_row (self, self->others,
               &(TcSetting){ keys[i], title,
                             .kind = looks_secret ? TC_SETTING_PASSWORD : TC_SETTING_TEXT });
    }
}

static char *
describe_bad_lines (const GArray *lines)
{
  g_autoptr (GString) numbers = g_string_new (NULL);

  for (guint i = 0; i < MIN (lines->len, 10); i++)
    g_string_append_printf (numbers, "%s%ld", i > 0 ? ", " : "", g_array_index (lines, long, i));
  if (lines->len > 10)
    g_string_append (numbers, "…");

  return lines->len == 0 ? NULL
                         : g_strdup_printf (ngettext ("Line %s of the file cannot be read, or "
                                                      "repeats a key. Saving makes it a comment.",
                                                      "Lines %s of the file cannot be read, or "
                                                      "repeat a key. Saving makes them comments.",
                                                      lines->len),
                                            numbers->str);
}

/* A new desk starts with these, though a file that lacks them means otherwise. */
static void
propose (TcSettingRow *row)
{
  if (g_str_equal (tc_setting_row_get_key (row), "calls/emergency"))
    tc_setting_row_choose (row, "join");
  else if (g_str_equal (tc_setting_row_get_key (row), "map/track-alerts"))
    tc_setting_row_choose (row, "true");
}

char *
tc_setting_form_load (TcSettingForm *self, const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcKeyFileEditor) editor = tc_key_file_editor_open (path, &error);
  TcKeyFile *file = editor != NULL ? tc_key_file_editor_get_keys (editor) : NULL;
  const char *lock = editor != NULL ? tc_config_draft_check_lock (path) : error->message;
  gboolean is_new = lock == NULL && !g_file_test (path, G_FILE_TEST_EXISTS);

  if (file != NULL)
    add_other_keys (self, file);

  for (guint i = 0; i < self->rows->len; i++)
    {
      TcSettingRow *row = self->rows->pdata[i];

      tc_setting_row_reset (
          row, file != NULL ? tc_key_file_get (file, tc_setting_row_get_key (row)) : NULL,
          lock != NULL);
      if (is_new)
        propose (row);
    }

  on_row_changed (self);
  return lock != NULL ? g_strdup (lock)
                      : describe_bad_lines (tc_key_file_editor_get_bad_lines (editor));
}

gboolean
tc_setting_form_is_changed (TcSettingForm *self)
{
  for (guint i = 0; i < self->rows->len; i++)
    if (tc_setting_row_is_changed (self->rows->pdata[i]))
      return TRUE;

  return FALSE;
}

void
tc_setting_form_fill_draft (TcSettingForm *self, TcConfigDraft *draft)
{
  for (guint i = 0; i < self->rows->len; i++)
    if (tc_setting_row_is_changed (self->rows->pdata[i]))
      tc_config_draft_set (draft, tc_setting_row_get_key (self->rows->pdata[i]),
                           tc_setting_row_get_value (self->rows->pdata[i]));
}

const char *
tc_setting_form_get_password (TcSettingForm *self)
{
  return tc_text_or_null (tc_setting_row_get_value (self->password));
}

void
tc_setting_form_clear_password (TcSettingForm *self)
{
  tc_setting_row_reset (self->password, NULL, FALSE);
}

char *
tc_setting_form_show_error (TcSettingForm *self, const GError *error)
{
  for (guint i = 0; i < self->rows->len; i++)
    {
      TcSettingRow *row = self->rows->pdata[i];
      g_autofree char *spelled = tc_key_spell (tc_setting_row_get_key (row));
      g_autofree char *start = g_strdup_printf (": %s ", spelled);
      const char *found = strstr (error->message, start);

      if (found == NULL)
        continue;

      tc_setting_row_show_error (row);
      if (*tc_setting_row_get_value (row) == '\0')
        return g_strdup_printf (_ ("Fill in “%s”."), tc_setting_row_get_title (row));
      return g_strdup_printf ("%s %s", tc_setting_row_get_title (row), found + strlen (start));
    }

  return g_strdup (error->message);
}

void
tc_setting_form_clear_error (TcSettingForm *self)
{
  for (guint i = 0; i < self->rows->len; i++)
    tc_setting_row_clear_error (self->rows->pdata[i]);
}

static gboolean
tc_setting_form_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (TC_SETTING_FORM (widget)->rows->pdata[0]);
}

static void
tc_setting_form_finalize (GObject *object)
{
  g_ptr_array_unref (TC_SETTING_FORM (object)->rows);

  G_OBJECT_CLASS (tc_setting_form_parent_class)->finalize (object);
}

static void
tc_setting_form_class_init (TcSettingFormClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_setting_form_finalize;
  GTK_WIDGET_CLASS (klass)->grab_focus = tc_setting_form_grab_focus;

  changed_signal = g_signal_new ("changed", TC_TYPE_SETTING_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
tc_setting_form_init (TcSettingForm *self)
{
  self->rows = g_ptr_array_new ();
  for (const TcSettingGroup *group = tc_setting_groups; group->title != NULL; group++)
    {
      AdwPreferencesGroup *widget =
          add_group (self, _ (group->title), group->hint != NULL ? _ (group->hint) : NULL);

      for (const TcSetting *setting = group->settings; setting->title != NULL; setting++)
        add_row (self, widget, setting);
    }
}
