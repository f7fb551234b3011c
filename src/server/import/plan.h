/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/import/inventory.h"
#include "server/import/roster.h"
#include "server/import/service.h"
#include "server/import/transaction.h"

/* Adds to @transaction the steps that take a site from its @inventory to its @roster, whose IDs are
 * settled. Their order lets the server load the site after any of them. */
gboolean tc_import_plan (TcTransaction *transaction, TcRoster *roster, TcInventory *inventory,
                         const TcImportService *service, GError **error);
