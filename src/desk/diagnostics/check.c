/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/diagnostics/check.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "desk/diagnostics/check-forward.h"
#include "desk/diagnostics/check-map.h"
#include "desk/diagnostics/check-room.h"
#include "desk/journal/journal-file.h"
#include "desk/voice/check-voice.h"
#include "mcptt/uri.h"

struct _TcCheck
{
  TcCheckProgressFunc on_progress;
  TcCheckDoneFunc on_done;
  gpointer data;
  TcDesk *desk;
  GArray *lines;
  gboolean reported;
};

static void
check_procedures (const TcConfig *config, GArray *lines)
{
  g_auto (GStrv) checklists = tc_procedures_describe (config->procedures);
  g_auto (GStrv) unknown = tc_procedures_list_unknown_groups (config->procedures, &config->account);

  if (config->procedures_problem != NULL)
    tc_check_lines_add (lines, TC_VERDICT_FAILED, "%s", config->procedures_problem);
  for (guint i = 0; checklists[i] != NULL; i++)
    tc_check_lines_add (lines, TC_VERDICT_OK, _ ("Checklist: %s"), checklists[i]);
  for (guint i = 0; !config->account.lacks_profile && unknown[i] != NULL; i++)
    tc_check_lines_add (lines, TC_VERDICT_NOTE,
                        _ ("A checklist is for “%s”, which is none of this desk’s groups."),
                        unknown[i]);
}

static void
check_documents (const TcConfig *config, GArray *lines)
{
  const TcAccount *account = &config->account;
  const GPtrArray *groups = account->profile->groups;
  const McpttRights rights[] = { MCPTT_RIGHT_CANCEL_ALERT, MCPTT_RIGHT_END_EMERGENCY };

  tc_check_lines_add (lines, TC_VERDICT_OK, _ ("Configuration: %s"), config->path);
  /* Fetching a profile that we lack is reported as a step of signing on. */
  if (!account->lacks_profile)
    tc_check_lines_add (lines, TC_VERDICT_OK, _ ("User profile: %s"), account->profile->path);

  tc_check_map (config->map, lines);
  check_procedures (config, lines);

  for (gsize i = 0; !account->lacks_profile && i < G_N_ELEMENTS (rights); i++)
    if (tc_account_check_right (account, rights[i]) != NULL)
      tc_check_lines_add (lines, TC_VERDICT_NOTE, "%s",
                          tc_account_check_right (account, rights[i]));

  for (guint i = 0; i < groups->len; i++)
    {
      const McpttGroup *group = mcptt_uri_lookup (account->groups, groups->pdata[i]);

      if (group != NULL)
        tc_check_lines_add (lines, TC_VERDICT_OK, _ ("Group document: %s"), group->path);
      else
        tc_check_lines_add (lines, TC_VERDICT_NOTE,
                            _ ("%s has no group document, so its members show without names."),
                            (const char *) groups->pdata[i]);
    }
}

void
tc_check_files (const TcConfig *config, GArray *lines)
{
  g_autofree char *path = tc_config_get_journal_path (config);
  g_autoptr (GError) error = NULL;
  gint64 count = 0;

  check_documents (config, lines);
  tc_check_voice (config, lines);
  tc_check_room (config, lines);
  tc_check_forwards (config, lines);
  if (tc_journal_file_verify (path, &count, &error))
    tc_check_lines_add (lines, TC_VERDICT_OK, _ ("Journal: %s"), path);
  else
    tc_check_lines_add (lines, TC_VERDICT_FAILED, _ ("Journal: %s"), error->message);
}

static TcLink *
get_link (TcDesk *desk)
{
  return tc_client_get_link (tc_desk_get_client (desk));
}

static gboolean
is_decided (TcLink *link)
{
  const char *failure = NULL;

  for (TcSignOnStep step = 0; step < TC_N_STEPS; step++)
    {
      TcProgress progress = tc_link_get_progress (link, step, &failure);

      if (progress == TC_PROGRESS_WAITING)
        return FALSE;
      if (progress == TC_PROGRESS_FAILED && tc_sign_on_step_blocks (step))
        return !tc_link_is_failing_over (link);
    }

  return TRUE;
}

static void
check_compatibility (TcDesk *desk, GArray *lines)
{
  const TcAccount *account = &tc_desk_get_config (desk)->account;

  if (account->service.demands_protection)
    tc_check_lines_add (
        lines, TC_VERDICT_NOTE, "%s",
        _ ("The service configuration demands signalling protection, which Tocsin lacks: alerts "
           "may come encrypted, and requests be refused. Ask the operator to turn off "
           "confidentiality-protection and integrity-protection."));

  if (account->dialect == MCPTT_DIALECT_STANDARD
      && tc_link_is_affiliation_ignored (get_link (desk)))
    tc_check_lines_add (lines, TC_VERDICT_NOTE, "%s",
                        _ ("The server accepts the affiliation and confirms no group, as do those "
                           "that read only bare XML. Try “dialect=bare” in [account]."));
}

void
tc_check_steps (TcDesk *desk, GArray *lines)
{
  const char *interface = tc_desk_get_config (desk)->account.off_network.interface;
  TcVerdict undone = is_decided (get_link (desk)) ? TC_VERDICT_SKIPPED : TC_VERDICT_WAITING;
  TcOffNetwork *off_network = tc_client_get_off_network (tc_desk_get_client (desk));

  for (TcSignOnStep step = 0; step < TC_N_STEPS; step++)
    {
      const char *failure = NULL;
      TcProgress progress = tc_link_get_progress (get_link (desk), step, &failure);

      if (progress == TC_PROGRESS_FAILED)
        tc_check_lines_add (lines, TC_VERDICT_FAILED, "%s: %s %s", tc_sign_on_step_get_title (step),
                            failure, tc_sign_on_step_get_advice (step));
      else if (progress != TC_PROGRESS_NOT_NEEDED)
        tc_check_lines_add (lines, progress == TC_PROGRESS_DONE ? TC_VERDICT_OK : undone, "%s",
                            tc_sign_on_step_get_title (step));
    }

  check_compatibility (desk, lines);

  if (off_network != NULL && tc_off_network_get_problem (off_network) != NULL)
    tc_check_lines_add (lines, TC_VERDICT_FAILED, _ ("Off-network: %s"),
                        tc_off_network_get_problem (off_network));
  else if (off_network != NULL)
    tc_check_lines_add (lines, tc_off_network_has_tried (off_network) ? TC_VERDICT_OK : undone,
                        _ ("Off-network: %s"), interface);
}

void
tc_check_groups (TcDesk *desk, GArray *lines)
{
  TcLink *link = get_link (desk);
  const GPtrArray *groups = tc_link_get_groups (link);

  for (guint i = 0; i < groups->len; i++)
    {
      const char *id = groups->pdata[i];
      const char *name = tc_account_get_group_name (&tc_desk_get_config (desk)->account, id);
      g_autofree char *title = name != NULL ? g_strdup_printf ("%s (%s)", name, id) : g_strdup (id);

      if (tc_link_is_affiliated (link, id))
        tc_check_lines_add (lines, TC_VERDICT_OK, _ ("%s: affiliated"), title);
      else
        tc_check_lines_add (lines,
                            tc_link_get_state (link) == TC_LINK_CONNECTING ? TC_VERDICT_WAITING
                                                                           : TC_VERDICT_FAILED,
                            _ ("%s: not affiliated"), title);
    }
}

static gboolean
finish (gpointer data)
{
  TcCheck *self = data;
  guint unacknowledged =
      self->desk != NULL ? tc_board_get_state (tc_desk_get_board (self->desk))->unacknowledged : 0;

  if (unacknowledged > 0)
    tc_check_lines_add (self->lines, TC_VERDICT_ALERT,
                        ngettext ("%u alert needs acknowledging. Start the desk.",
                                  "%u alerts need acknowledging. Start the desk.", unacknowledged),
                        unacknowledged);

  self->on_done (self->lines, self->data);
  g_clear_object (&self->desk);
  g_array_unref (self->lines);
  g_free (self);
  return G_SOURCE_REMOVE;
}

static void
finish_soon (TcCheck *self)
{
  self->reported = TRUE;
  g_idle_add (finish, self);
}

static gboolean
stop_desk (gpointer data)
{
  tc_desk_stop (data);
  return G_SOURCE_REMOVE;
}

void
tc_check_stop (TcCheck *self)
{
  if (self->reported)
    return;

  self->reported = TRUE;
  tc_check_steps (self->desk, self->lines);
  g_idle_add (stop_desk, self->desk);
}

const char *
tc_check_get_sign_in_url (TcCheck *self)
{
  TcLogin *login = self->reported ? NULL : tc_link_get_login (get_link (self->desk));
  const TcLoginStatus *status = login != NULL ? tc_login_get_status (login) : NULL;

  return self->on_progress != NULL && status != NULL && status->state == TC_LOGIN_NEEDED
             ? status->url
             : NULL;
}

static void
on_link_changed (TcCheck *self)
{
  g_autoptr (GArray) lines = tc_check_lines_new ();
  gboolean awaits_user = tc_check_get_sign_in_url (self) != NULL;

  if (self->reported)
    return;

  if (awaits_user && tc_login_get_failure (tc_link_get_login (get_link (self->desk))) == NULL)
    tc_check_lines_add (lines, TC_VERDICT_WAITING, "%s",
                        tc_sign_on_step_get_title (TC_STEP_SIGN_IN));
  else
    tc_check_steps (self->desk, lines);

  if (!awaits_user && is_decided (get_link (self->desk)))
    tc_check_stop (self);
  if (self->on_progress != NULL)
    self->on_progress (lines, self->data);
}

static gboolean
start_desk (gpointer data)
{
  tc_desk_start_without_forwarding (data);
  return G_SOURCE_REMOVE;
}

TcCheck *
tc_check_start (TcConfig *config, TcCheckProgressFunc on_progress, TcCheckDoneFunc on_done,
                gpointer data)
{
  g_autoptr (GError) error = NULL;
  TcCheck *self = g_new (TcCheck, 1);

  *self =
      (TcCheck){ on_progress, on_done, data, tc_desk_new (config, &error), tc_check_lines_new () };
  if (g_error_matches (error, TC_ERROR, TC_ERROR_IN_USE))
    tc_check_lines_add (
        self->lines, TC_VERDICT_SKIPPED, "%s",
        _ ("Signing on: a desk is running on this data folder, and the check would sign it off."));
  else if (self->desk == NULL)
    tc_check_lines_add (self->lines, TC_VERDICT_FAILED, "%s", error->message);
  else if (tc_desk_get_journal_problem (self->desk) != NULL)
    tc_check_lines_add (self->lines, TC_VERDICT_FAILED, _ ("Journal: %s"),
                        tc_desk_get_journal_problem (self->desk));

  if (self->desk == NULL)
    {
      finish_soon (self);
      return self;
    }

  g_signal_connect_swapped (self->desk, "link-changed", G_CALLBACK (on_link_changed), self);
  g_signal_connect_swapped (self->desk, "stopped", G_CALLBACK (finish_soon), self);
  g_idle_add (start_desk, self->desk);
  return self;
}
