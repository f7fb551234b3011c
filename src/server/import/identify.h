/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/import/inventory.h"
#include "server/import/roster.h"

/* Settles the IDs of a roster's users and groups. Those that the site has stay as they are, because
 * radios have been programmed with them. It fails if one is taken, be it by the service's @psi. */
gboolean tc_roster_identify (TcRoster *roster, const TcInventory *inventory, const char *psi,
                             GError **error);
