/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/control.h"
#include "mcptt/group.h"

/* Why the profile does not grant @right, in plain words, or NULL if it does
 * (6.2.8.1.6, 6.2.8.1.7, 6.3.3.1.13.3, 6.3.3.1.13.4). */
const char *mcptt_rights_check (const McpttProfile *profile, McpttRights right);

/* Likewise for raising an alert or starting an emergency on @group_id, as the client judges it
 * (6.2.8.1.6). @group is NULL without that group's document. */
const char *mcptt_rights_check_origination (const McpttProfile *profile, McpttRights right,
                                            const char *group_id, const McpttGroup *group);

/* The same question as the server judges it (6.3.3.1.13.1, 6.3.3.1.13.2). */
gboolean mcptt_rights_grant_origination (const McpttProfile *profile, McpttRights right,
                                         const McpttGroup *group);

/* All that the profile's user may do on @group (6.3.3.1.13). */
McpttRights mcptt_rights_get_on_group (const McpttProfile *profile, const McpttGroup *group);

/* Likewise for a partner's user of whom the server has no profile: where the group's document
 * allows alerts, to raise one, and to cancel one that @is_own_alert. */
McpttRights mcptt_rights_get_for_guest (const char *user, const McpttGroup *group,
                                        gboolean is_own_alert);

/* Judges a request by the profile alone, for a group that another system controls. Returns what
 * still holds if it is to be refused, and otherwise no indicator. An emergency that may not be
 * started is taken out of @asked rather than cost the alert that comes with it. */
McpttIndicators mcptt_rights_check_request (const McpttProfile *profile, const char *group_id,
                                            McpttIndicators *asked);

/* The group that an alert goes to (12.1.1.1 step 4a). @selected and the result may be NULL. */
const char *mcptt_rights_choose_alert_group (const McpttProfile *profile, const char *selected);
