/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"
#include "mcptt/request.h"

/* Asks the network where other users are (13.3.3.2). */
typedef struct _TcLocator TcLocator;

/* @request has its outcome. @position and @report are NULL unless that is "confirmed". */
typedef void (*TcLocatorFunc) (McpttRequest *request, const McpttPosition *position,
                               TcSipMessage *report, gpointer data);

TcLocator *tc_locator_new (TcConnection *connection, TcLocatorFunc on_finished, gpointer data);
void tc_locator_free (TcLocator *self);

void tc_locator_submit (TcLocator *self, McpttRequest *request);

/* A MESSAGE with a location part, which may be the answer to one. */
void tc_locator_handle (TcLocator *self, TcSipMessage *message);

/* Fails all that are under way. */
void tc_locator_abandon (TcLocator *self);
