/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "roster-target.h"

#include "mcptt/group.h"
#include "mcptt/profile.h"
#include "server/import/compose.h"
#include "sip/address.h"
#include "targets.h"

/* Whatever a cell holds, the documents must give it back as it was read. */
void
fuzz_roster (GBytes *input)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcRoster) roster = tc_roster_parse (input, "roster", "mc.example", &error);

  check_outcome (roster, error);
  if (roster == NULL)
    return;

  for (guint i = 0; i < roster->groups->len; i++)
    {
      TcRosterGroup *group = roster->groups->pdata[i];
      g_autoptr (GBytes) xml = NULL;
      g_autoptr (McpttGroup) document = NULL;

      group->id = g_strdup_printf ("group%u", i);
      xml = g_string_free_to_bytes (tc_compose_group (roster, group));
      document = mcptt_group_parse (xml, "group", NULL);
      g_assert_cmpstr (document->name, ==, group->name);
      g_assert_cmpuint (g_hash_table_size (document->members), ==, group->members->len);
    }

  for (guint i = 0; i < roster->users->len; i++)
    {
      const TcRosterUser *user = roster->users->pdata[i];
      g_autoptr (GBytes) xml = g_string_free_to_bytes (tc_compose_profile (roster, user));
      g_autoptr (McpttProfile) profile = mcptt_profile_parse (xml, "profile", NULL);

      g_assert_null (strpbrk (user->id, "/:@# "));
      g_assert_true (tc_sip_uri_is_valid (profile->id));
      g_assert_cmpstr (profile->name, ==, user->name);
      g_assert_cmpuint (profile->groups->len, ==, user->groups->len);
      g_assert_true (profile->cancels_only_own == (user->role == TC_ROLE_RADIO));
    }
}
