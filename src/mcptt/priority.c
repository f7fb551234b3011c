/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/priority.h"

#include <glib/gi18n.h>

const char *const mcptt_priority_names[] = { "normal", "imminent-peril", "emergency", NULL };

gboolean
mcptt_priorities_read (McpttPriorities *self, TcKeyFile *file, const char *section,
                       gboolean with_defaults, GError **error)
{
  static const char *const defaults[MCPTT_N_PRIORITIES] = { "mcpttp.0", "mcpttp.10", "mcpttp.15" };

  for (McpttPriority priority = 0; priority < MCPTT_N_PRIORITIES; priority++)
    {
      g_autofree char *key =
          g_strdup_printf ("%s/resource-priority-%s", section, mcptt_priority_names[priority]);
      const char *value = tc_key_file_get (file, key);

      if (value != NULL
          && !g_regex_match_simple ("^[\\w-]{1,15}\\.[\\w-]{1,15}$", value, G_REGEX_RAW, 0))
        return tc_key_file_reject (file, key,
                                   _ ("Write a namespace and a level, as in “mcpttp.15”."), error);

      if (value != NULL || with_defaults)
        g_strlcpy (self->values[priority], value != NULL ? value : defaults[priority],
                   sizeof self->values[priority]);
    }

  return TRUE;
}
