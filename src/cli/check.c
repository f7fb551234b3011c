/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/check.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "client/multicast.h"
#include "desk/desk.h"
#include "desk/journal-file.h"
#include "mcptt/uri.h"

typedef enum
{
  MARK_OK,
  MARK_NOTE,
  MARK_SKIPPED,
  MARK_FAILED
} Mark;

typedef struct
{
  gboolean failed;
  gboolean reported;
} Check;

G_GNUC_PRINTF (3, 4) static void report (Check *self, Mark mark, const char *format, ...)
{
  static const char *const marks[] = { N_ ("ok"), N_ ("note"), N_ ("skipped"), N_ ("FAILED") };
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);

  g_print ("%-8s %s\n", _ (marks[mark]), text);
  if (mark == MARK_FAILED)
    {
      tc_program_say ("%s", text);
      self->failed = TRUE;
    }
}

static void
check_documents (Check *self, const TcConfig *config)
{
  const TcAccount *account = &config->account;
  const GPtrArray *groups = account->profile->groups;
  const McpttRights rights[] = { MCPTT_RIGHT_CANCEL_ALERT, MCPTT_RIGHT_END_EMERGENCY };

  report (self, MARK_OK, _ ("Configuration: %s"), config->path);
  report (self, MARK_OK, _ ("User profile: %s"), account->profile->path);

  if (config->tiles_problem != NULL)
    report (self, MARK_FAILED, "%s", config->tiles_problem);

  for (gsize i = 0; i < G_N_ELEMENTS (rights); i++)
    if (tc_account_check_right (account, rights[i]) != NULL)
      report (self, MARK_NOTE, "%s", tc_account_check_right (account, rights[i]));

  for (guint i = 0; i < groups->len; i++)
    {
      const McpttGroup *group = mcptt_uri_lookup (account->groups, groups->pdata[i]);

      if (group != NULL)
        report (self, MARK_OK, _ ("Group document: %s"), group->path);
      else
        report (self, MARK_NOTE, _ ("%s has no group document, so its members show without names."),
                (const char *) groups->pdata[i]);
    }
}

static void
check_journal (Check *self, const TcConfig *config)
{
  g_autofree char *path = tc_config_get_journal_path (config);
  g_autoptr (GError) error = NULL;
  gint64 count = 0;

  if (tc_journal_file_verify (path, &count, &error))
    report (self, MARK_OK, _ ("Journal: %s"), path);
  else
    report (self, MARK_FAILED, _ ("Journal: %s"), error->message);
}

static gboolean
is_decided (TcLink *link)
{
  const char *failure = NULL;

  for (TcLinkStep step = 0; step < TC_N_STEPS; step++)
    {
      TcProgress progress = tc_link_get_progress (link, step, &failure);

      if (progress == TC_PROGRESS_WAITING)
        return FALSE;
      if (progress == TC_PROGRESS_FAILED && tc_link_step_blocks (step))
        return !tc_link_is_failing_over (link);
    }

  return TRUE;
}

static gboolean
stop_desk (gpointer data)
{
  tc_desk_stop (data);
  return G_SOURCE_REMOVE;
}

static void
on_link_changed (TcDesk *desk, gpointer data)
{
  TcLink *link = tc_client_get_link (tc_desk_get_client (desk));
  const TcAccount *account = &tc_desk_get_config (desk)->account;
  Check *self = data;

  if (self->reported || !is_decided (link))
    return;

  for (TcLinkStep step = 0; step < TC_N_STEPS; step++)
    {
      const char *failure = NULL;
      TcProgress progress = tc_link_get_progress (link, step, &failure);

      if (progress == TC_PROGRESS_FAILED)
        report (self, MARK_FAILED, "%s: %s %s", tc_link_step_get_title (step), failure,
                tc_link_step_get_advice (step));
      else if (progress != TC_PROGRESS_NOT_NEEDED)
        report (self, progress == TC_PROGRESS_DONE ? MARK_OK : MARK_SKIPPED, "%s",
                tc_link_step_get_title (step));
    }

  if (account->off_network.interface != NULL)
    {
      g_autoptr (GError) error = NULL;

      if (tc_multicast_find_interface (account->off_network.interface, &error) != 0)
        report (self, MARK_OK, _ ("Off-network: %s"), account->off_network.interface);
      else
        report (self, MARK_FAILED, _ ("Off-network: %s"), error->message);
    }

  self->reported = TRUE;
  g_idle_add (stop_desk, desk);
}

TcExitStatus
tc_check_run (TcConfig *config)
{
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  g_autoptr (GError) error = NULL;
  g_autoptr (TcDesk) desk = NULL;
  Check check = { FALSE };

  check_documents (&check, config);
  check_journal (&check, config);

  /* A whole desk, because an alert that arrives while we are signed on must be kept. */
  desk = tc_desk_new (config, &error);
  if (g_error_matches (error, TC_ERROR, TC_ERROR_IN_USE))
    report (
        &check, MARK_SKIPPED, "%s",
        _ ("Signing on: a desk is running on this data folder, and the check would sign it off."));
  else if (desk == NULL)
    report (&check, MARK_FAILED, "%s", error->message);
  else
    {
      guint unacknowledged;

      if (tc_desk_get_journal_problem (desk) != NULL)
        report (&check, MARK_FAILED, _ ("Journal: %s"), tc_desk_get_journal_problem (desk));

      g_signal_connect (desk, "link-changed", G_CALLBACK (on_link_changed), &check);
      g_signal_connect_swapped (desk, "stopped", G_CALLBACK (g_main_loop_quit), loop);
      tc_desk_start (desk);
      g_main_loop_run (loop);

      unacknowledged = tc_board_get_state (tc_desk_get_board (desk))->unacknowledged;
      if (unacknowledged > 0)
        report (&check, MARK_NOTE,
                ngettext ("%u alert needs acknowledging. Start the desk.",
                          "%u alerts need acknowledging. Start the desk.", unacknowledged),
                unacknowledged);
    }

  return check.failed ? TC_EXIT_FAILED : TC_EXIT_DONE;
}
