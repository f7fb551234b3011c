/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/plan.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "server/import/compose.h"
#include "server/import/passwords.h"

typedef struct
{
  TcTransaction *transaction;
  TcRoster *roster;
  TcInventory *inventory;
  const TcImportService *service;
  TcPasswords *passwords;
} Plan;

typedef enum
{
  PUBLIC,
  SECRET
} Secrecy;

/* Takes @text. */
static void
write_file (Plan *plan, const char *path, gboolean exists, GString *text, Secrecy secrecy,
            const char *subject)
{
  tc_transaction_add (plan->transaction,
                      (TcFileStep){ exists ? TC_FILE_CHANGE : TC_FILE_ADD, g_strdup (path),
                                    g_strdup (subject), g_string_free_to_bytes (text),
                                    secrecy == SECRET });
}

static void
remove_file (Plan *plan, const char *path, const char *subject)
{
  tc_transaction_add (plan->transaction,
                      (TcFileStep){ TC_FILE_REMOVE, g_strdup (path), g_strdup (subject) });
}

static void
warn (Plan *plan, const char *path, const char *sentence)
{
  g_autofree char *whole = g_build_filename (plan->inventory->folder, path, NULL);

  g_ptr_array_add (plan->roster->warnings, g_strdup_printf (_ ("%s: %s"), whole, sentence));
}

static gboolean
refuse (Plan *plan, const char *path, const char *sentence, GError **error)
{
  g_autofree char *whole = g_build_filename (plan->inventory->folder, path, NULL);

  return tc_error_at (error, whole, 0, "%s", sentence);
}

/* Takes @contents. An edited file is no obstacle until the spreadsheet has news for it. Then a desk
 * keeps its own settings, but a document that was passed over could leave a radio unheard. */
static gboolean
put (Plan *plan, TcSiteFileKind kind, const char *id, GString *contents, const char *subject,
     GError **error)
{
  g_autoptr (GString) text = contents;
  g_autofree char *path = tc_inventory_make_path (kind, id);
  TcSiteFile *file = tc_inventory_find (plan->inventory, kind, id);
  TcSeal seal = tc_seal_add (text, path);

  if (text->len > TC_MAX_FILE_SIZE)
    return refuse (plan, path, _ ("It would be over the limit of 16 MiB. Divide the group."),
                   error);

  if (file != NULL)
    file->is_wanted = TRUE;
  if (file != NULL && g_str_equal (file->seal.checksum, seal.checksum))
    return TRUE;

  if (file == NULL || file->seal.state == TC_SEAL_INTACT)
    write_file (plan, path, file != NULL, g_steal_pointer (&text), PUBLIC, subject);
  else if (kind == TC_SITE_DESK)
    warn (plan, path, _ ("It has been written or edited by hand, and is left as it is."));
  else
    return refuse (plan, path,
                   _ ("The spreadsheet would replace this file, which has been written or edited "
                      "by hand. Move it away, and import again."),
                   error);

  return TRUE;
}

static gboolean
put_documents (Plan *plan, GError **error)
{
  const TcRoster *roster = plan->roster;

  for (guint i = 0; i < roster->users->len; i++)
    {
      const TcRosterUser *user = roster->users->pdata[i];
      g_autofree char *subject = g_strconcat (user->name, ", ", tc_role_names[user->role], NULL);

      if (!put (plan, TC_SITE_PROFILE, user->id, tc_compose_profile (roster, user), subject, error))
        return FALSE;
    }

  for (guint i = 0; i < roster->groups->len; i++)
    {
      const TcRosterGroup *group = roster->groups->pdata[i];

      if (!put (plan, TC_SITE_GROUP, group->id, tc_compose_group (roster, group), group->name,
                error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
has_left_roster (const TcSiteFile *file)
{
  return !file->is_wanted && file->seal.state != TC_SEAL_NONE;
}

static void
put_passwords (Plan *plan, gboolean exists)
{
  const GPtrArray *profiles = plan->inventory->files[TC_SITE_PROFILE];
  GString *text;

  for (guint i = 0; i < plan->roster->users->len; i++)
    tc_passwords_ensure (plan->passwords, ((TcRosterUser *) plan->roster->users->pdata[i])->id);

  for (guint i = 0; i < profiles->len; i++)
    if (has_left_roster (profiles->pdata[i]))
      tc_passwords_remove (plan->passwords, ((TcSiteFile *) profiles->pdata[i])->id);

  text = tc_passwords_to_text (plan->passwords);
  if (text != NULL)
    write_file (plan, TC_IMPORT_PASSWORDS, exists, text, SECRET, NULL);
}

static char *
get_desk_password_path (const char *id)
{
  return g_build_filename (TC_IMPORT_DESKS, id, TC_IMPORT_DESK_PASSWORD, NULL);
}

/* The password's file has no room for a seal, and is ours if the configuration beside it is. */
static gboolean
put_desk (Plan *plan, const TcRosterUser *user, GError **error)
{
  const TcImportService *service = plan->service;
  const TcSiteFile *config = tc_inventory_find (plan->inventory, TC_SITE_DESK, user->id);
  g_autofree char *path = get_desk_password_path (user->id);
  g_autofree char *line = g_strconcat (tc_passwords_ensure (plan->passwords, user->id), "\n", NULL);
  g_autofree char *old = NULL;

  if (!put (plan, TC_SITE_DESK, user->id,
            tc_compose_desk_config (plan->roster, user, &service->proxy, service->psi), user->name,
            error))
    return FALSE;
  if (config != NULL && config->seal.state == TC_SEAL_NONE)
    return TRUE;

  if (!tc_inventory_read_text (plan->inventory, path, &old, error))
    return FALSE;
  if (g_strcmp0 (old, line) == 0)
    return TRUE;
  if (config == NULL && old != NULL)
    return refuse (plan, path, _ ("No import has made this file. Move it away, and import again."),
                   error);

  write_file (plan, path, old != NULL, g_string_new (line), SECRET, user->name);
  return TRUE;
}

static gboolean
put_configs (Plan *plan, GError **error)
{
  const TcImportService *service = plan->service;

  if (!service->is_configured)
    write_file (plan, TC_IMPORT_SERVER_CONFIG, FALSE,
                tc_compose_server_config (&service->listen, service->psi), PUBLIC, NULL);

  for (guint i = 0; i < plan->roster->users->len; i++)
    {
      const TcRosterUser *user = plan->roster->users->pdata[i];

      if (user->role == TC_ROLE_DISPATCHER && !put_desk (plan, user, error))
        return FALSE;
    }

  return TRUE;
}

/* A desk's folder stays, since it may hold the journal. */
static void
remove_leaver (Plan *plan, TcSiteFileKind kind, const TcSiteFile *file)
{
  g_autofree char *password = get_desk_password_path (file->id);
  g_autofree char *whole = g_build_filename (plan->inventory->folder, password, NULL);

  if (kind == TC_SITE_DESK && g_file_test (whole, G_FILE_TEST_IS_REGULAR))
    remove_file (plan, password, NULL);

  if (file->seal.state == TC_SEAL_INTACT)
    remove_file (plan, file->path, file->group_name);
  else
    warn (plan, file->path,
          _ ("The spreadsheet no longer has it, but it has been edited, and is left for you to "
             "remove."));
}

static void
remove_leavers (Plan *plan)
{
  for (TcSiteFileKind kind = 0; kind < TC_N_SITE_FILE_KINDS; kind++)
    for (guint i = 0; i < plan->inventory->files[kind]->len; i++)
      if (has_left_roster (plan->inventory->files[kind]->pdata[i]))
        remove_leaver (plan, kind, plan->inventory->files[kind]->pdata[i]);
}

gboolean
tc_import_plan (TcTransaction *transaction, TcRoster *roster, TcInventory *inventory,
                const TcImportService *service, GError **error)
{
  Plan plan = { transaction, roster, inventory, service };
  g_autoptr (TcPasswords) passwords = NULL;
  g_autofree char *old_passwords = NULL;

  g_return_val_if_fail (transaction != NULL && roster != NULL, FALSE);
  g_return_val_if_fail (inventory != NULL && service != NULL, FALSE);

  if (!tc_inventory_read_text (inventory, TC_IMPORT_PASSWORDS, &old_passwords, error))
    return FALSE;

  passwords = tc_passwords_new (old_passwords, roster->domain);
  plan.passwords = passwords;
  tc_roster_sort (roster);

  /* The server refuses a password without a profile, so profiles come first and go last. */
  if (!put_documents (&plan, error))
    return FALSE;
  put_passwords (&plan, old_passwords != NULL);
  if (!put_configs (&plan, error))
    return FALSE;
  remove_leavers (&plan);
  return TRUE;
}
