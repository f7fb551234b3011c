/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/position.h"
#include "server/registry.h"

/* Area monitoring tells a user who crosses the border of one of the site's areas (6.3.2.4). */

/* Asks the user's clients to report their position, if the site has any area. */
void tc_areas_request_reports (TcUser *user);

/* Sends the notifications of 12.1.1.4 and 12.1.1.6 for each border that the user has crossed. */
void tc_areas_update (TcUser *user, const McpttPosition *position);
