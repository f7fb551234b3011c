/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/position.h"
#include "server/delivery.h"

/* Area monitoring tells a user who crosses the border of one of the site's areas (6.3.2.4). */

/* Sends a location Configuration to @device or, if that is NULL, to each of the user's devices. It
 * asks for regular reports only if the site has any area. */
void tc_areas_configure (TcDelivery *delivery, TcUser *user, const TcDevice *device);

/* Sends the notifications of 12.1.1.4 and 12.1.1.6 for each border that the user has crossed. */
void tc_areas_update (TcDelivery *delivery, TcUser *user, const McpttPosition *position);
