/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/password.h"

#include <glib/gi18n.h>
#include <stdio.h>
#include <unistd.h>

#include "client/keyring.h"
#include "desk/room/database.h"

#define MAX_LENGTH 1024

/* Under @name. @section's password-file, which may be NULL, would come first. */
static TcExitStatus
store (const char *name, const char *section, const char *password_file)
{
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

  if (!tc_keyring_store (name, password, &error))
    {
      tc_program_say (_ ("The keyring cannot be used: %s. Set password-file in [%s] instead."),
                      error->message, section);
      return TC_EXIT_FAILED;
    }

  if (password_file != NULL)
    tc_program_say (_ ("Stored. Remove password-file from [%s], for it comes first."), section);
  return TC_EXIT_DONE;
}

TcExitStatus
tc_password_run (TcConfig *taken)
{
  g_autoptr (TcConfig) config = taken;

  return store (config->account.mcptt_id, "account", config->account.password_file);
}

TcExitStatus
tc_room_password_run (TcConfig *taken)
{
  g_autoptr (TcConfig) config = taken;
  g_autofree char *name = NULL;

  if (config->room.database == NULL)
    {
      tc_program_say ("%s", _ ("This desk is in no room."));
      return TC_EXIT_USAGE;
    }

  name = tc_room_name_password (config->room.database);
  return store (name, "room", config->room.password_file);
}
