/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/message.h"
#include "sip/tls.h"

/* A SIP stack on the main context. It uses sofia-sip's transaction layer, nta, and not nua, which
 * times refreshes itself and gets MCPTT's "Expires: 4294967295" wrong. */
typedef struct _TcSipAgent TcSipAgent;

/* Answer the request now, or take a reference and answer it later. Its dialog is valid only here.
 */
typedef void (*TcSipRequestFunc) (TcSipMessage *request, gpointer data);

/* Listens on UDP and TCP at a numeric @address. With port 0 the kernel picks one. */
TcSipAgent *tc_sip_agent_new (const TcSipAddress *address, TcSipRequestFunc on_request,
                              gpointer data, GError **error);

/* Listens nowhere, and speaks only over the last TLS connection that it has been given. Its address
 * is our end of that connection. */
TcSipAgent *tc_sip_agent_new_secure (TcSipRequestFunc on_request, gpointer data, GError **error);
gboolean tc_sip_agent_use_connection (TcSipAgent *self, GTlsConnection *connection, GError **error);

/* No request is handed up after this. The sockets close once no message or dialog is left. */
void tc_sip_agent_close (TcSipAgent *self);

const TcSipAddress *tc_sip_agent_get_address (TcSipAgent *self);

/* The URI at which @peer reaches us. @user may be NULL. */
char *tc_sip_agent_get_contact (TcSipAgent *self, const TcSipAddress *peer, const char *user);

/* For answering the digest challenges of @realms. */
void tc_sip_agent_set_credentials (TcSipAgent *self, GStrv realms, const char *username,
                                   const char *password);

/* The Route of every request outside a dialog but REGISTER (RFC 3608 6.1). It may be NULL. */
void tc_sip_agent_set_route_set (TcSipAgent *self, const char *route_set);

/* Whether a connection to or from @peer is open. */
gboolean tc_sip_agent_is_connected (TcSipAgent *self, const TcSipAddress *peer);
