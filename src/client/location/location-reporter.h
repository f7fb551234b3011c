/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"
#include "mcptt/location.h"

/* Keeps this client's position, and reports it as the server has asked (13.3). */
typedef struct _TcLocationReporter TcLocationReporter;

TcLocationReporter *tc_location_reporter_new (TcConnection *connection);
void tc_location_reporter_free (TcLocationReporter *self);

/* Takes in a Configuration or a Request. @sender is its asserted identity, or NULL. */
void tc_location_reporter_handle (TcLocationReporter *self, const McpttLocation *location,
                                  const char *sender);

void tc_location_reporter_set_position (TcLocationReporter *self, const McpttPosition *position);
void tc_location_reporter_set_emergency (TcLocationReporter *self, gboolean in_emergency);

/* The location part of an alert (6.2.9.1), or NULL without a position. */
GBytes *tc_location_reporter_write_for_alert (TcLocationReporter *self);
