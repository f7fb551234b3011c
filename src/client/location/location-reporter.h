/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"
#include "mcptt/location.h"

/* Keeps this client's position, and reports it as the server has asked (13.3). */
typedef struct _TcReporter TcReporter;

TcReporter *tc_reporter_new (TcConnection *connection);
void tc_reporter_free (TcReporter *self);

/* Takes in a Configuration or a Request. @sender is its asserted identity, or NULL. */
void tc_reporter_handle (TcReporter *self, const McpttLocation *location, const char *sender);

void tc_reporter_set_position (TcReporter *self, const McpttPosition *position);
void tc_reporter_set_emergency (TcReporter *self, gboolean in_emergency);

/* The location part of an alert (6.2.9.1), or NULL without a position. */
GBytes *tc_reporter_write_for_alert (TcReporter *self);
