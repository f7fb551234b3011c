/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/identify.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "mcptt/uri.h"
#include "server/import/csv.h"

#define LONGEST_GROUP_STEM 48
#define GROUP_SUFFIX_LENGTH 6

static GHashTable *
table_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
}

static GHashTable *
index_users (const TcRoster *roster)
{
  GHashTable *users = table_new ();

  for (guint i = 0; i < roster->users->len; i++)
    {
      TcRosterUser *user = roster->users->pdata[i];

      g_hash_table_insert (users, g_strdup (user->id), user);
    }

  return users;
}

/* A spreadsheet that is opened and saved turns 007 into 7, which would shut that radio out. */
static void
restore_zeros (TcRoster *roster, const TcInventory *inventory)
{
  const GPtrArray *profiles = inventory->files[TC_SITE_PROFILE];
  g_autoptr (GHashTable) users = index_users (roster);

  for (guint i = 0; i < profiles->len; i++)
    {
      const TcSiteFile *file = profiles->pdata[i];
      const char *number = file->id + strspn (file->id, "0");
      TcRosterUser *user = g_hash_table_lookup (users, number);

      if (user == NULL || file->seal.state == TC_SEAL_NONE
          || number[strspn (number, G_CSET_DIGITS)] != '\0'
          || g_hash_table_contains (users, file->id)
          || tc_inventory_find (inventory, TC_SITE_PROFILE, user->id) != NULL)
        continue;

      g_ptr_array_add (roster->warnings,
                       g_strdup_printf (_ ("The ID “%s” of row %u is taken for “%s”, which the "
                                           "site has. Format the column as text."),
                                        user->id, user->row, file->id));
      tc_text_set (&user->id, file->id);
    }
}

static void
keep_group_ids (TcRoster *roster, const TcInventory *inventory)
{
  const GPtrArray *documents = inventory->files[TC_SITE_GROUP];
  g_autoptr (GHashTable) ids = table_new ();

  for (guint i = 0; i < documents->len; i++)
    {
      const TcSiteFile *file = documents->pdata[i];

      if (file->seal.state != TC_SEAL_NONE && file->group_name != NULL)
        g_hash_table_insert (ids, tc_roster_fold_name (file->group_name), file->id);
    }

  for (guint i = 0; i < roster->groups->len; i++)
    {
      TcRosterGroup *group = roster->groups->pdata[i];
      g_autofree char *key = tc_roster_fold_name (group->name);

      group->id = g_strdup (g_hash_table_lookup (ids, key));
    }
}

/* "sud-ost" for "Süd / Ost". It is empty for a name with no Latin letter or digit. */
static char *
make_stem (const char *name)
{
  g_autofree char *ascii = g_str_to_ascii (name, "C");
  GString *stem = g_string_new (NULL);

  for (const char *p = ascii; *p != '\0' && stem->len < LONGEST_GROUP_STEM; p++)
    {
      if (!g_ascii_isalnum (*p))
        continue;
      if (stem->len > 0 && !g_ascii_isalnum (p[-1]))
        g_string_append_c (stem, '-');
      g_string_append_c (stem, g_ascii_tolower (*p));
    }

  return g_string_free (stem, FALSE);
}

static char *
make_group_id (const char *name, GHashTable *taken)
{
  g_autofree char *stem = make_stem (name);
  g_autofree char *seed = tc_roster_fold_name (name);
  char *id = g_strdup (stem);

  while (*id == '\0' || g_hash_table_contains (taken, id))
    {
      g_autofree char *checksum = g_compute_checksum_for_string (G_CHECKSUM_SHA256, seed, -1);

      g_free (id);
      id = g_strdup_printf ("%s-%.*s", *stem != '\0' ? stem : "group", GROUP_SUFFIX_LENGTH,
                            checksum);
      tc_text_set (&seed, checksum);
    }

  return id;
}

/* The server refuses a site in which two documents describe the same user or group. */
static gboolean
check_not_foreign (const TcRoster *roster, const TcInventory *inventory, const char *id, guint row,
                   GError **error)
{
  g_autofree char *uri = tc_roster_dup_uri (roster, id);
  const TcSiteFile *twin = mcptt_uri_lookup (inventory->foreign, uri);

  return twin == NULL
         || tc_csv_reject (error, roster->origin, row,
                           _ ("%s is described in %s, which no import has made. Move that file "
                              "away, or change the row."),
                           uri, twin->path);
}

gboolean
tc_roster_identify (TcRoster *roster, const TcInventory *inventory, const char *psi, GError **error)
{
  g_autoptr (GHashTable) taken = NULL;

  g_return_val_if_fail (roster != NULL && inventory != NULL && psi != NULL, FALSE);

  if (inventory->domain != NULL && !g_str_equal (inventory->domain, roster->domain))
    return tc_error_at (error, inventory->folder, 0,
                        _ ("This site’s domain is %s, and another would change every ID. Use that "
                           "one, or another folder."),
                        inventory->domain);

  restore_zeros (roster, inventory);
  keep_group_ids (roster, inventory);

  taken = table_new ();
  g_hash_table_add (taken, mcptt_uri_get_user (psi));
  for (guint i = 0; i < roster->groups->len; i++)
    {
      const TcRosterGroup *group = roster->groups->pdata[i];

      if (group->id != NULL)
        g_hash_table_add (taken, g_strdup (group->id));
    }

  for (guint i = 0; i < roster->users->len; i++)
    {
      const TcRosterUser *user = roster->users->pdata[i];

      if (!g_hash_table_add (taken, g_strdup (user->id)))
        return tc_csv_reject (
            error, roster->origin, user->row,
            _ ("The ID “%s” is that of a group or of the service. Choose another."), user->id);
      if (!check_not_foreign (roster, inventory, user->id, user->row, error))
        return FALSE;
    }

  for (guint i = 0; i < roster->groups->len; i++)
    {
      TcRosterGroup *group = roster->groups->pdata[i];

      if (group->id == NULL)
        group->id = make_group_id (group->name, taken);
      g_hash_table_add (taken, g_strdup (group->id));
      if (!check_not_foreign (roster, inventory, group->id, group->row, error))
        return FALSE;
    }

  return TRUE;
}
