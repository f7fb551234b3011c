/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/import.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "server/import/identify.h"
#include "server/import/plan.h"

/* RFC 1123 2.1 */
#define LABEL "[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?"
#define LONGEST_DOMAIN 253

void
tc_import_options_clear (TcImportOptions *self)
{
  g_free (self->domain);
  g_free (self->folder);
  g_free (self->listen);
}

static TcRoster *
load_roster (const TcImportOptions *options, GError **error)
{
  g_autoptr (GBytes) csv = NULL;

  if (strlen (options->domain) > LONGEST_DOMAIN
      || !g_regex_match_simple ("^" LABEL "(\\." LABEL ")*\\z", options->domain,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0))
    {
      tc_error_at (error, "--domain", 0,
                   _ ("Write the host of the users’ MCPTT IDs, as in “mc.example”."));
      return NULL;
    }

  csv = tc_file_read (options->file, error);
  return csv != NULL ? tc_roster_parse (csv, options->file, options->domain, error) : NULL;
}

static gboolean
plan (TcTransaction *transaction, TcRoster *roster, const TcImportOptions *options, GError **error)
{
  g_autoptr (TcInventory) inventory = tc_inventory_take (options->folder, roster->warnings, error);
  TcImportService service = { 0 };
  gboolean is_planned = inventory != NULL
                        && tc_import_service_init (&service, options->folder, roster->domain,
                                                   options->listen, roster->warnings, error)
                        && tc_roster_identify (roster, inventory, service.psi, error)
                        && tc_import_plan (transaction, roster, inventory, &service, error);

  tc_import_service_clear (&service);
  return is_planned;
}

/* Scripts may read the first two words of a step, which are not translated. */
static void
list_steps (const GArray *steps, gboolean is_dry_run)
{
  static const char *const verbs[TC_N_FILE_ACTIONS] = { "add", "change", "remove" };
  g_autoptr (GString) list = g_string_new (NULL);
  guint counts[TC_N_FILE_ACTIONS] = { 0 };

  for (guint i = 0; i < steps->len; i++)
    {
      const TcFileStep *step = &g_array_index (steps, TcFileStep, i);

      counts[step->action]++;
      g_string_append_printf (list, "%s %s", verbs[step->action], step->path);
      if (step->subject != NULL)
        g_string_append_printf (list, " (%s)", step->subject);
      g_string_append_c (list, '\n');
    }

  if (steps->len == 0)
    g_string_append (list, _ ("The site is up to date."));
  else
    g_string_append_printf (list,
                            is_dry_run
                                ? _ ("Files to add: %u, to change: %u, to remove: %u. Nothing has "
                                     "been written.")
                                : _ ("Files added: %u, changed: %u, removed: %u. Start the server, "
                                     "or reload it."),
                            counts[TC_FILE_ADD], counts[TC_FILE_CHANGE], counts[TC_FILE_REMOVE]);

  g_print ("%s\n", list->str);
}

TcExitStatus
tc_import_run (const TcImportOptions *options)
{
  g_autoptr (TcRoster) roster = NULL;
  g_autoptr (TcTransaction) transaction = NULL;
  g_autoptr (GError) error = NULL;

  g_return_val_if_fail (options != NULL && options->file != NULL, TC_EXIT_USAGE);
  g_return_val_if_fail (options->domain != NULL && options->folder != NULL, TC_EXIT_USAGE);

  roster = load_roster (options, &error);
  if (roster != NULL)
    transaction = tc_transaction_new (options->folder, options->is_dry_run, &error);
  if (transaction == NULL || !plan (transaction, roster, options, &error)
      || (!options->is_dry_run && !tc_transaction_commit (transaction, &error)))
    return tc_program_fail (error);

  /* The warnings come last, where a long list does not push them out of sight. */
  list_steps (tc_transaction_get_steps (transaction), options->is_dry_run);
  for (guint i = 0; i < roster->warnings->len; i++)
    tc_program_say ("%s", (const char *) roster->warnings->pdata[i]);

  return TC_EXIT_DONE;
}
