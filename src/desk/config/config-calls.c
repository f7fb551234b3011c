/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/config/config-calls.h"

gboolean
tc_config_read_calls (TcKeyFile *file, TcAccount *account, TcVoiceSetup *voice, GError **error)
{
  static const char *const policies[] = { "decline", "follow", NULL };
  guint follows = 0;

  if (!tc_key_file_get_choice (file, "calls/emergency", policies, &follows, error))
    return FALSE;

  account->follows_calls = follows != 0;
  return mcptt_priorities_read (&account->default_priorities, file, "calls", TRUE, error)
         && mcptt_priorities_read (&account->own_priorities, file, "calls", FALSE, error);
}

void
tc_voice_setup_clear (TcVoiceSetup *self)
{
  g_free (self->speaker);
}
