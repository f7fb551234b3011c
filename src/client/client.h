/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/calls/calls.h"
#include "client/link/link.h"
#include "client/listener.h"
#include "client/off-network/off-network.h"
#include "mcptt/alerting.h"

/* An MCPTT client: the procedures of 12.1.1 and 12.2, and calls. It keeps no list of other users'
 * alerts; it tells its listener what it hears. */
typedef struct _TcClient TcClient;

typedef struct
{
  void (*link_changed) (gpointer data);
  void (*stopped) (gpointer data);
} TcClientHandlers;

/* @listener must outlive the client. */
TcClient *tc_client_new (TcAccount *account, const TcListener *listener,
                         const TcClientHandlers *handlers, gpointer data);
void tc_client_free (TcClient *self);

/* With the user's own state from before a restart. */
void tc_client_start (TcClient *self, const TcOwnState *restored);
void tc_client_stop (TcClient *self);

TcLink *tc_client_get_link (TcClient *self);
TcCalls *tc_client_get_calls (TcClient *self);

/* NULL unless it is configured. */
TcOffNetwork *tc_client_get_off_network (TcClient *self);

/* Checks the rights, carries @request out, and ends in one MCPTT_EFFECT_FINISHED. */
void tc_client_submit (TcClient *self, McpttRequest *request);

/* A request for 12.1.1.1 or 12.2.3.1, on the group that the profile makes of @group (or NULL). */
McpttRequest *tc_client_prepare_raise (TcClient *self, const char *group);
const char *tc_client_get_alert_group (TcClient *self, const char *group);

gboolean tc_client_is_in_call (TcClient *self, const char *group);

/* Fails while an alert of this user stands. */
gboolean tc_client_clear_emergency (TcClient *self);
/* Takes the alert on @group for ended, and sends nothing. */
void tc_client_close_own_alert (TcClient *self, const char *group);

void tc_client_set_position (TcClient *self, const McpttPosition *position);

/* All is well if @self is NULL, or does not use OpenID Connect. */
const TcLoginStatus *tc_client_get_login_status (TcClient *self);
