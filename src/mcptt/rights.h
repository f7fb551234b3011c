/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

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

/* The group that an alert goes to (12.1.1.1 step 4a). @selected and the result may be NULL. */
const char *mcptt_rights_choose_alert_group (const McpttProfile *profile, const char *selected);
