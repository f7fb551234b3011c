/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/password.h"

#include <glib/gi18n.h>
#include <stdio.h>
#include <unistd.h>

#include "client/keyring.h"

#define MAX_LENGTH 1024

TcExitStatus
tc_password_run (TcConfig *taken)
{
  g_autoptr (TcConfig) config = taken;
  g_autoptr (GError) error = NULL;
  char line[MAX_LENGTH] = "";
  char *password =
      isatty (STDIN_FILENO) ? getpass (_ ("Password: ")) : fgets (line, sizeof line, stdin);

  if (password != NULL)
    password[strcspn (password, "\r\n")] = '\0';
  if (password == NULL || *password == '\0' || !g_utf8_validate (password, -1, NULL))
    {
      tc_program_say ("%s", _ ("Give the password as one line of UTF-8 on standard input."));
      return TC_EXIT_FAILED;
    }

  if (!tc_keyring_store (config->account.mcptt_id, password, &error))
    {
      tc_program_say (_ ("The keyring cannot be used: %s. Set password-file in [account] instead."),
                      error->message);
      return TC_EXIT_FAILED;
    }

  if (config->account.password_file != NULL)
    tc_program_say ("%s", _ ("Stored. Remove password-file from [account], for it comes first."));
  return TC_EXIT_DONE;
}
