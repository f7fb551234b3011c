/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "cli/call-commands.h"

#include "desk/desk-calls.h"

gboolean
tc_command_call (TcDesk *desk, char **words, GError **error)
{
  const char *const *options = (const char *const *) words;
  guint emergency = (guint) g_strv_contains (options, "--emergency");
  guint peril = (guint) g_strv_contains (options, "--imminent-peril");
  guint alert = (guint) g_strv_contains (options, "--alert");

  if (g_strv_length (words) != 1 + emergency + peril + alert || **words == '-'
      || emergency + peril > 1 || alert > emergency)
    return FALSE;

  tc_desk_call (desk, words[0], mcptt_priority_of (emergency > 0, peril > 0), alert > 0);
  return TRUE;
}

gboolean
tc_command_leave (TcDesk *desk, char **words, GError **error)
{
  if (g_strv_length (words) != 1)
    return FALSE;

  tc_desk_leave (desk, words[0]);
  return TRUE;
}

/* The file's name may have spaces, and quotes around it. */
gboolean
tc_command_talk (TcDesk *desk, char **words, GError **error)
{
  g_autofree char *rest = *words != NULL ? g_strjoinv (" ", words + 1) : NULL;
  g_autofree char *unquoted = NULL;

  if (rest == NULL)
    return FALSE;
  if (*rest == '"' || *rest == '\'')
    unquoted = g_shell_unquote (rest, NULL);

  if (*rest == '\0')
    tc_voice_press (tc_desk_get_voice (desk), words[0]);
  else
    tc_voice_speak_file (tc_desk_get_voice (desk), words[0], unquoted != NULL ? unquoted : rest);

  return TRUE;
}

gboolean
tc_command_release (TcDesk *desk, char **words, GError **error)
{
  if (g_strv_length (words) != 1)
    return FALSE;

  tc_voice_release (tc_desk_get_voice (desk), words[0]);
  return TRUE;
}
