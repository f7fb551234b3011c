/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/rights.h"

#include <glib/gi18n.h>

#include "mcptt/uri.h"

const char *
mcptt_rights_check (const McpttProfile *profile, McpttRights right)
{
  if ((profile->rights & right) != 0)
    return NULL;

  switch (right)
    {
    case MCPTT_RIGHT_RAISE_ALERT:
      return _ ("Your user profile does not allow you to raise alerts.");
    case MCPTT_RIGHT_CANCEL_ALERT:
      return _ ("Your user profile does not allow you to cancel alerts.");
    case MCPTT_RIGHT_START_EMERGENCY:
      return _ ("Your user profile does not allow you to start a group’s emergency.");
    case MCPTT_RIGHT_END_EMERGENCY:
      return _ ("Your user profile does not allow you to end a group’s emergency.");
    case MCPTT_RIGHT_START_PERIL:
      return _ ("Your user profile does not allow you to report imminent peril.");
    case MCPTT_RIGHT_END_PERIL:
      return _ ("Your user profile does not allow you to end an imminent peril.");
    case MCPTT_RIGHT_LOCATE:
      return _ ("Your user profile does not allow you to locate other users.");
    }

  g_return_val_if_reached ("");
}

static const McpttGroupChoice *
get_choice (const McpttProfile *profile, McpttRights right)
{
  if (right == MCPTT_RIGHT_RAISE_ALERT)
    return &profile->alert_group;

  return right == MCPTT_RIGHT_START_EMERGENCY ? &profile->emergency_group : &profile->peril_group;
}

const char *
mcptt_rights_check_origination (const McpttProfile *profile, McpttRights right,
                                const char *group_id, const McpttGroup *group)
{
  const McpttGroupChoice *choice = get_choice (profile, right);
  const char *denial = mcptt_rights_check (profile, right);

  if (denial != NULL)
    return denial;
  if (choice->dedicated)
    return mcptt_uri_equal (choice->uri, group_id)
               ? NULL
               : _ ("Your user profile allows this on another group only.");

  /* A missing document must not silence somebody in danger: the server decides. */
  if (group != NULL && !mcptt_group_allows (group, profile->id, right))
    return _ ("The group’s document does not allow this.");

  return NULL;
}

gboolean
mcptt_rights_grant_origination (const McpttProfile *profile, McpttRights right,
                                const McpttGroup *group)
{
  return mcptt_rights_check_origination (profile, right, group->id, group) == NULL
         && mcptt_group_allows (group, profile->id, right);
}

const char *
mcptt_rights_choose_alert_group (const McpttProfile *profile, const char *selected)
{
  if (profile->alert_group.dedicated)
    return profile->alert_group.uri;
  if (selected != NULL)
    return selected;
  if (profile->alert_group.uri != NULL)
    return profile->alert_group.uri;

  if (profile->groups->len > 0)
    return profile->groups->pdata[0];

  return profile->off_network_groups->len > 0 ? profile->off_network_groups->pdata[0] : NULL;
}
