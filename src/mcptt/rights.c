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

McpttRights
mcptt_rights_get_on_group (const McpttProfile *profile, const McpttGroup *group)
{
  static const McpttRights of_origination[] = { MCPTT_RIGHT_RAISE_ALERT,
                                                MCPTT_RIGHT_START_EMERGENCY,
                                                MCPTT_RIGHT_START_PERIL };
  McpttRights rights = profile->rights;

  for (gsize i = 0; i < G_N_ELEMENTS (of_origination); i++)
    if (!mcptt_rights_grant_origination (profile, of_origination[i], group))
      rights &= ~of_origination[i];

  return rights;
}

McpttRights
mcptt_rights_get_for_guest (const char *user, const McpttGroup *group, gboolean is_own_alert)
{
  if (!mcptt_group_allows (group, user, MCPTT_RIGHT_RAISE_ALERT))
    return 0;

  return MCPTT_RIGHT_RAISE_ALERT | (is_own_alert ? MCPTT_RIGHT_CANCEL_ALERT : 0);
}

/* The opposite of @asked if the profile lacks the right to it, else absent. */
static McpttFlag
check_indicator (const McpttProfile *profile, const char *group_id, McpttFlag asked,
                 McpttRights to_start, McpttRights to_end)
{
  if (asked == MCPTT_FLAG_TRUE
      && mcptt_rights_check_origination (profile, to_start, group_id, NULL) != NULL)
    return MCPTT_FLAG_FALSE;

  return asked == MCPTT_FLAG_FALSE && mcptt_rights_check (profile, to_end) != NULL
             ? MCPTT_FLAG_TRUE
             : MCPTT_FLAG_ABSENT;
}

McpttIndicators
mcptt_rights_check_request (const McpttProfile *profile, const char *group_id,
                            McpttIndicators *asked)
{
  McpttIndicators holds = {
    .alert = check_indicator (profile, group_id, asked->alert, MCPTT_RIGHT_RAISE_ALERT,
                              MCPTT_RIGHT_CANCEL_ALERT),
    .emergency = check_indicator (profile, group_id, asked->emergency, MCPTT_RIGHT_START_EMERGENCY,
                                  MCPTT_RIGHT_END_EMERGENCY),
    .imminent_peril = check_indicator (profile, group_id, asked->imminent_peril,
                                       MCPTT_RIGHT_START_PERIL, MCPTT_RIGHT_END_PERIL),
  };

  if (asked->alert == MCPTT_FLAG_TRUE && holds.emergency == MCPTT_FLAG_FALSE)
    asked->emergency = holds.emergency = MCPTT_FLAG_ABSENT;

  return holds;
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
