/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/outcome-command.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/program.h"
#include "base/worker.h"
#include "record/archive.h"

typedef struct
{
  TcDesk *desk;
  gint64 id;
  TcFinding finding;
  TcRecord *record;
} Search;

static gboolean
find_record (gpointer data, GError **error)
{
  Search *search = data;
  g_autoptr (TcArchive) archive =
      tc_archive_open (tc_desk_get_config (search->desk), TC_ARCHIVE_KEPT, error);

  if (archive == NULL || !tc_archive_catch_up (archive, NULL, NULL, error))
    return FALSE;

  search->record = tc_index_find (tc_archive_get_index (archive), search->id, error);
  if (search->record == NULL && *error == NULL)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_INPUT, _ ("There is no such incident."));
  return search->record != NULL;
}

static void
on_found (gpointer data, const GError *error)
{
  g_autofree Search *search = data;
  g_autoptr (TcDesk) desk = search->desk;
  g_autoptr (TcRecord) record = search->record;

  if (error != NULL)
    tc_program_say ("outcome: %s", error->message);
  else
    tc_desk_give_outcome (desk, record->incident, search->finding);
}

void
tc_outcome_command_run (TcDesk *desk, gint64 id, TcFinding finding)
{
  static TcWorker *worker;
  TcIncident *incident = tc_board_find_incident (tc_desk_get_board (desk), id);

  if (incident != NULL)
    {
      tc_desk_give_outcome (desk, incident, finding);
      return;
    }

  if (worker == NULL)
    worker = tc_worker_new ();
  tc_worker_run (worker, find_record, on_found,
                 g_memdup2 (&(Search){ g_object_ref (desk), id, finding }, sizeof (Search)));
}
