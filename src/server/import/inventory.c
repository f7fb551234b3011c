/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/inventory.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "mcptt/group.h"
#include "mcptt/uri.h"
#include "server/import/compose.h"

#define XML_SUFFIX ".xml"

static const char *const folders[TC_N_SITE_FILE_KINDS] = {
  [TC_SITE_PROFILE] = TC_IMPORT_PROFILES,
  [TC_SITE_GROUP] = TC_IMPORT_GROUPS,
  [TC_SITE_DESK] = TC_IMPORT_DESKS,
};

static void
site_file_free (gpointer data)
{
  TcSiteFile *file = data;

  g_free (file->path);
  g_free (file->id);
  g_free (file->group_name);
  g_free (file);
}

static gboolean
exists (const char *path)
{
  return g_file_test (path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK);
}

/* Returns the URI that the document describes. */
static char *
parse_document (TcSiteFile *file, TcSiteFileKind kind, GBytes *xml, const char *origin,
                GError **error)
{
  g_autoptr (McpttProfile) profile = NULL;
  g_autoptr (McpttGroup) group = NULL;

  if (kind == TC_SITE_PROFILE)
    {
      profile = mcptt_profile_parse (xml, origin, error);
      return profile != NULL ? g_strdup (profile->id) : NULL;
    }

  group = mcptt_group_parse (xml, origin, error);
  if (group == NULL)
    return NULL;

  file->group_name = g_strdup (group->name);
  return g_strdup (group->id);
}

static void
read_document (TcInventory *self, TcSiteFile *file, TcSiteFileKind kind, GBytes *xml,
               const char *origin, GError **error)
{
  gboolean is_intact = file->seal.state == TC_SEAL_INTACT;
  g_autofree char *uri = NULL;

  /* One profile of ours gives the domain, and the others have nothing to add. */
  if (kind == TC_SITE_PROFILE && is_intact && self->domain != NULL)
    return;

  uri = parse_document (file, kind, xml, origin, error);
  if (uri != NULL && file->seal.state == TC_SEAL_NONE)
    g_hash_table_insert (self->foreign, mcptt_uri_key (uri), file);
  else if (uri != NULL && is_intact && self->domain == NULL)
    self->domain = mcptt_uri_get_host (uri);
}

static gboolean
add_file (TcInventory *self, TcSiteFileKind kind, const char *name, GPtrArray *warnings,
          GError **error)
{
  gboolean is_desk = kind == TC_SITE_DESK;
  g_autofree char *path =
      g_build_filename (folders[kind], name, is_desk ? TC_IMPORT_DESK_CONFIG : NULL, NULL);
  g_autofree char *whole = g_build_filename (self->folder, path, NULL);
  g_autoptr (GBytes) contents = NULL;
  g_autoptr (GError) fault = NULL;
  TcSiteFile *file;

  if (!exists (whole))
    return TRUE;

  /* To pass over a profile that may be ours could leave a stolen radio its password. */
  contents = tc_file_read (whole, error);
  if (contents == NULL)
    return FALSE;

  file = g_new (TcSiteFile, 1);
  *file = (TcSiteFile){ g_strdup (path),
                        g_strndup (name, strlen (name) - (is_desk ? 0 : strlen (XML_SUFFIX))) };
  if (!g_file_test (whole, G_FILE_TEST_IS_SYMLINK))
    file->seal = tc_seal_read (contents, path);
  g_ptr_array_add (self->files[kind], file);
  g_hash_table_insert (self->by_path, file->path, file);

  if (!is_desk)
    read_document (self, file, kind, contents, whole, &fault);
  if (fault != NULL)
    g_ptr_array_add (
        warnings, g_strdup_printf (_ ("The server will refuse this document: %s"), fault->message));
  return TRUE;
}

static gboolean
add_folder (TcInventory *self, TcSiteFileKind kind, GPtrArray *warnings, GError **error)
{
  g_autofree char *folder = g_build_filename (self->folder, folders[kind], NULL);
  g_auto (GStrv) paths = NULL;

  if (!exists (folder))
    return TRUE;

  paths = tc_folder_list (folder, kind == TC_SITE_DESK ? "" : XML_SUFFIX, error);
  for (guint i = 0; paths != NULL && paths[i] != NULL; i++)
    if (!add_file (self, kind, strrchr (paths[i], '/') + 1, warnings, error))
      return FALSE;

  return paths != NULL;
}

TcInventory *
tc_inventory_take (const char *folder, GPtrArray *warnings, GError **error)
{
  g_autoptr (TcInventory) self = NULL;

  g_return_val_if_fail (folder != NULL && warnings != NULL, NULL);

  self = g_new0 (TcInventory, 1);
  self->folder = g_strdup (folder);
  self->by_path = g_hash_table_new (g_str_hash, g_str_equal);
  self->foreign = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (TcSiteFileKind kind = 0; kind < TC_N_SITE_FILE_KINDS; kind++)
    self->files[kind] = g_ptr_array_new_with_free_func (site_file_free);

  for (TcSiteFileKind kind = 0; kind < TC_N_SITE_FILE_KINDS; kind++)
    if (!add_folder (self, kind, warnings, error))
      return NULL;

  return g_steal_pointer (&self);
}

void
tc_inventory_free (TcInventory *self)
{
  g_hash_table_unref (self->foreign);
  g_hash_table_unref (self->by_path);
  for (TcSiteFileKind kind = 0; kind < TC_N_SITE_FILE_KINDS; kind++)
    g_ptr_array_unref (self->files[kind]);
  g_free (self->domain);
  g_free (self->folder);
  g_free (self);
}

char *
tc_inventory_make_path (TcSiteFileKind kind, const char *id)
{
  return g_strconcat (folders[kind], "/", id,
                      kind == TC_SITE_DESK ? "/" TC_IMPORT_DESK_CONFIG : XML_SUFFIX, NULL);
}

TcSiteFile *
tc_inventory_find (const TcInventory *self, TcSiteFileKind kind, const char *id)
{
  g_autofree char *path = tc_inventory_make_path (kind, id);

  return g_hash_table_lookup (self->by_path, path);
}

gboolean
tc_inventory_read_text (const TcInventory *self, const char *path, char **out_text, GError **error)
{
  g_autofree char *whole = g_build_filename (self->folder, path, NULL);

  *out_text = NULL;
  if (g_file_test (whole, G_FILE_TEST_IS_SYMLINK))
    return tc_error_at (error, whole, 0,
                        _ ("This is a link, which an import would replace. Put the file here."));
  if (!exists (whole))
    return TRUE;

  *out_text = tc_file_read_text (whole, error);
  return *out_text != NULL;
}
