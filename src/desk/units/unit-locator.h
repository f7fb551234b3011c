/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/client.h"
#include "desk/units/roster.h"

/* Asks many units where they are, a few at a time, so that the requests hold up no alert and no
 * cancellation. Neither they nor their answers are journalled. */
typedef struct _TcUnitLocator TcUnitLocator;

/* The tag of its McpttRequests. */
#define TC_UNIT_LOCATOR_TAG (-1)

/* Both must outlive it. */
TcUnitLocator *tc_unit_locator_new (TcClient *client, TcRoster *roster);
void tc_unit_locator_free (TcUnitLocator *self);

/* The units of @group or, with NULL, all of them, but for those that are being asked already. */
void tc_unit_locator_ask (TcUnitLocator *self, const char *group);
