/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/config-draft.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"
#include "base/key-file-editor.h"
#include "base/text.h"
#include "desk/config/setting.h"

struct _TcConfigDraft
{
  char *path;
  GPtrArray *keys;
  GPtrArray *values;
};

char *
tc_config_draft_get_default_path (void)
{
  return g_build_filename (g_get_user_config_dir (), "tocsin", "tocsin.conf", NULL);
}

static gboolean
is_inside (const char *path, const char *folder)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GFile) parent = g_file_new_for_path (folder);

  return g_file_has_prefix (file, parent);
}

/* The mode counts as well, so that root too is kept from what was made read-only. */
static gboolean
is_writable (const char *path)
{
  g_autofree char *folder = g_path_get_dirname (path);
  GStatBuf status;

  if (g_stat (path, &status) != 0)
    return errno == ENOENT && is_writable (folder);

  return (status.st_mode & 0222) != 0 && g_access (path, W_OK) == 0;
}

const char *
tc_config_draft_check_lock (const char *path)
{
  g_autofree char *resolved = realpath (path, NULL);
  g_autofree char *target = g_canonicalize_filename (resolved != NULL ? resolved : path, NULL);
  g_autofree char *folder = g_path_get_dirname (target);

  for (const char *const *system = g_get_system_config_dirs (); *system != NULL; system++)
    if (!is_inside (path, g_get_user_config_dir ()) && is_inside (path, *system))
      return _ ("Locked: these settings are for the whole system. Ask your administrator to change "
                "them.");

  if (!is_writable (target) || !is_writable (folder))
    return _ ("Locked: the file or its folder is read-only. Ask your administrator to change these "
              "settings.");

  return NULL;
}

TcConfigDraft *
tc_config_draft_new (const char *path)
{
  TcConfigDraft *self = g_new (TcConfigDraft, 1);

  *self = (TcConfigDraft){ g_strdup (path), g_ptr_array_new_with_free_func (g_free),
                           g_ptr_array_new_with_free_func (g_free) };
  return self;
}

void
tc_config_draft_free (TcConfigDraft *self)
{
  g_ptr_array_unref (self->values);
  g_ptr_array_unref (self->keys);
  g_free (self->path);
  g_free (self);
}

void
tc_config_draft_set (TcConfigDraft *self, const char *key, const char *value)
{
  g_ptr_array_add (self->keys, g_strdup (key));
  g_ptr_array_add (self->values, g_strdup (value));
}

static TcKeyFileEditor *
edit (TcConfigDraft *self, GError **error)
{
  TcKeyFileEditor *editor = tc_key_file_editor_open (self->path, error);

  for (guint i = 0; editor != NULL && i < self->keys->len; i++)
    tc_key_file_editor_set (editor, self->keys->pdata[i], self->values->pdata[i]);

  return editor;
}

static TcConfig *
load (TcConfigDraft *self, TcKeyFileEditor *editor, GError **error)
{
  g_autoptr (GBytes) bytes = tc_key_file_editor_to_bytes (editor);

  return tc_config_parse (bytes, self->path, error);
}

TcConfig *
tc_config_draft_try (TcConfigDraft *self, GError **error)
{
  g_autoptr (TcKeyFileEditor) editor = edit (self, error);

  return editor != NULL ? load (self, editor, error) : NULL;
}

static gboolean
is_from_portal (const char *path)
{
  g_autofree char *mount = g_build_filename (g_get_user_runtime_dir (), "doc", NULL);

  return is_inside (path, mount) || is_inside (path, "/run/flatpak/doc");
}

/* Of a folder, only the documents. */
static gboolean
copy (const char *source, const char *target, GError **error)
{
  g_autoptr (GBytes) bytes = NULL;

  if (g_file_test (source, G_FILE_TEST_IS_DIR))
    {
      g_auto (GStrv) paths = tc_folder_list (source, ".xml", error);
      gboolean ok = paths != NULL;

      g_mkdir (target, 0700);
      for (guint i = 0; ok && paths[i] != NULL; i++)
        {
          g_autofree char *name = g_path_get_basename (paths[i]);
          g_autofree char *inner = g_build_filename (target, name, NULL);

          ok = copy (paths[i], inner, error);
        }
      return ok;
    }

  bytes = tc_file_read (source, error);
  return bytes != NULL
         && g_file_set_contents_full (
             target, g_bytes_get_data (bytes, NULL), (gssize) g_bytes_get_size (bytes),
             G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0600, error);
}

/* Into a new folder beside the configuration, so that nothing in use is overwritten. Returns the
 * copy's relative path. */
static char *
import (TcConfigDraft *self, const char *source, GError **error)
{
  g_autofree char *home = g_path_get_dirname (self->path);
  g_autofree char *name = g_path_get_basename (source);
  g_autofree char *folder = g_build_filename (home, "copy-XXXXXX", NULL);
  g_autofree char *target = NULL;

  if (g_mkdir_with_parents (home, 0700) != 0 || g_mkdtemp (folder) == NULL)
    {
      tc_error_at (error, home, 0, "%s", g_strerror (errno));
      return NULL;
    }

  target = g_build_filename (folder, name, NULL);
  return copy (source, target, error) ? g_build_filename (strrchr (folder, '/') + 1, name, NULL)
                                      : NULL;
}

/* What the portal lends is gone once the original is moved or its stick is pulled, and the desk
 * would then not start. */
static gboolean
import_lent_files (TcConfigDraft *self, TcKeyFileEditor *editor, const char *key, GError **error)
{
  g_auto (GStrv) paths = tc_key_file_get_paths (tc_key_file_editor_get_keys (editor), key);
  g_autoptr (GString) value = g_string_new (NULL);
  gboolean any = FALSE;

  for (guint i = 0; paths[i] != NULL; i++)
    {
      g_autofree char *path =
          is_from_portal (paths[i]) ? import (self, paths[i], error) : g_strdup (paths[i]);

      if (path == NULL)
        return FALSE;

      any |= is_from_portal (paths[i]);
      g_string_append_printf (value, "%s%s", i > 0 ? ";" : "", path);
    }

  if (any)
    tc_key_file_editor_set (editor, key, value->str);
  return TRUE;
}

TcConfig *
tc_config_draft_save (TcConfigDraft *self, GError **error)
{
  const char *lock = tc_config_draft_check_lock (self->path);
  g_autoptr (TcKeyFileEditor) editor = edit (self, error);
  g_autoptr (TcConfig) config = editor != NULL ? load (self, editor, error) : NULL;

  if (config == NULL)
    return NULL;
  if (self->keys->len == 0 && tc_key_file_editor_get_bad_lines (editor)->len == 0)
    return g_steal_pointer (&config);
  if (lock != NULL)
    {
      g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, lock);
      return NULL;
    }

  for (guint i = 0; i < self->keys->len; i++)
    {
      const TcSetting *setting = tc_setting_find (self->keys->pdata[i]);

      if (setting != NULL && setting->is_copied
          && !import_lent_files (self, editor, setting->key, error))
        return NULL;
    }

  tc_config_free (config);
  config = load (self, editor, error);
  return config != NULL && tc_key_file_editor_save (editor, error) ? g_steal_pointer (&config)
                                                                   : NULL;
}
