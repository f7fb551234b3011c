/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/config.h"

/* TcServer takes requests off the network, finds out who sent them, and hands them to the
 * functions. */
typedef struct _TcServer TcServer;

/* Takes @config. */
TcServer *tc_server_new (TcServerConfig *config, GError **error);
void tc_server_free (TcServer *self);

const TcSipAddress *tc_server_get_address (TcServer *self);

/* Reads the documents again in the background, and logs the outcome. If one is bad, the old set
 * stays. */
void tc_server_reload (TcServer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcServer, tc_server_free)
