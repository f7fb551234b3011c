/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/login-command.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#include "base/data-dir.h"
#include "base/error.h"
#include "cli/output.h"
#include "client/oidc/login.h"

gboolean
tc_login_command_is_possible (const TcConfig *config, GError **error)
{
  return config->account.login.issuer != NULL
         || tc_error_at (error, config->path, 0,
                         _ ("There is nowhere to sign in. Set issuer and client-id in [login]."));
}

static gboolean
on_stop_signal (gpointer stopped)
{
  *(gboolean *) stopped = TRUE;
  return G_SOURCE_CONTINUE;
}

static void
show_url (const char *url)
{
  tc_program_say ("%s", _ ("Sign in at this address, with a browser on this machine:"));
  tc_output_line (url);

  /* With no desktop, a text browser would take over the terminal. */
  if (g_getenv ("DISPLAY") != NULL || g_getenv ("WAYLAND_DISPLAY") != NULL)
    g_app_info_launch_default_for_uri_async (url, NULL, NULL, NULL, NULL);
}

static TcExitStatus
sign_in (TcLogin *login)
{
  static gboolean stopped;
  const TcLoginStatus *status = tc_login_get_status (login);
  gboolean shown = FALSE;

  tc_program_on_stop (on_stop_signal, &stopped);
  tc_login_offer (login);
  while (!stopped
         && (tc_login_is_busy (login)
             || (tc_login_get_token (login) == NULL && tc_login_get_failure (login) == NULL)))
    {
      if (!shown && status->url != NULL)
        show_url (status->url);
      shown |= status->url != NULL;
      g_main_context_iteration (NULL, TRUE);
    }

  if (tc_login_get_token (login) == NULL)
    tc_program_say ("%s", status->reason);
  else if (tc_login_get_store_problem (login) != NULL)
    tc_program_say ("%s", tc_login_get_store_problem (login));
  else
    {
      tc_program_say ("%s", _ ("Signed in."));
      return TC_EXIT_DONE;
    }

  return TC_EXIT_FAILED;
}

TcExitStatus
tc_login_command_run (TcConfig *config)
{
  g_autoptr (TcConfig) owned = config;
  g_autoptr (GError) error = NULL;
  TcDataDir *data_dir;
  TcExitStatus status;
  TcLogin *login;

  if (!tc_login_command_is_possible (owned, &error))
    return tc_program_fail (error);

  data_dir = tc_data_dir_claim (owned->data_dir, &error);
  if (g_error_matches (error, TC_ERROR, TC_ERROR_IN_USE))
    {
      tc_program_say ("%s",
                      _ ("A desk is running on this data folder. Sign in there: its window has "
                         "a button when that is needed, and “watch” prints the URL."));
      return TC_EXIT_FAILED;
    }
  if (data_dir == NULL)
    return tc_program_fail (error);

  login = tc_login_new (&owned->account, NULL, NULL);
  status = sign_in (login);
  tc_login_free (login);
  tc_data_dir_release (data_dir);
  return status;
}
