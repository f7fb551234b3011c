/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/account.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/rights.h"
#include "mcptt/uri.h"

void
tc_account_clear (TcAccount *self)
{
  g_free (self->mcptt_id);
  g_free (self->public_identity);
  g_free (self->psi);
  g_free (self->client_id);
  g_free (self->alias);
  g_free (self->password);
  g_free (self->access_token);
  g_free (self->username);
  g_clear_pointer (&self->proxies, g_array_unref);
  g_clear_pointer (&self->trusted, g_array_unref);
  g_clear_pointer (&self->profile, mcptt_profile_free);
  g_clear_pointer (&self->groups, g_hash_table_unref);
}

const char *
tc_account_check_right (const TcAccount *self, McpttRights right)
{
  return self->rights == TC_RIGHTS_FROM_PROFILE ? mcptt_rights_check (self->profile, right) : NULL;
}

const char *
tc_account_check_group_use (const TcAccount *self, const char *group)
{
  const McpttGroup *document = mcptt_uri_lookup (self->groups, group);

  return document != NULL && document->preconfigured_only
      ? _("This group is for preconfigured use only, and takes no alerts or calls.")
      : NULL;
}

const char *
tc_account_check_origination (const TcAccount *self, McpttRights right, const char *group)
{
  const char *denial = tc_account_check_group_use (self, group);

  if (denial != NULL || self->rights == TC_RIGHTS_FROM_SERVER)
    return denial;

  return mcptt_rights_check_origination (self->profile, right, group,
                                         mcptt_uri_lookup (self->groups, group));
}

const char *
tc_account_get_user_name (const TcAccount *self, const char *user, const char *group)
{
  const McpttGroup *document = mcptt_uri_lookup (self->groups, group);
  const char *name = document != NULL ? mcptt_uri_lookup (document->members, user) : NULL;
  GHashTableIter iter;
  gpointer other;

  if (user == NULL)
    return NULL;
  if (tc_text_is_empty (name) && mcptt_uri_equal (user, self->mcptt_id))
    name = self->profile->name;

  g_hash_table_iter_init (&iter, self->groups);
  while (tc_text_is_empty (name) && g_hash_table_iter_next (&iter, NULL, &other))
    name = mcptt_uri_lookup (((McpttGroup *) other)->members, user);

  return tc_text_is_empty (name) ? mcptt_uri_lookup (self->profile->names, user) : name;
}

const char *
tc_account_get_group_name (const TcAccount *self, const char *group)
{
  const McpttGroup *document = mcptt_uri_lookup (self->groups, group);

  return document != NULL && !tc_text_is_empty (document->name)
             ? document->name
             : mcptt_uri_lookup (self->profile->names, group);
}
