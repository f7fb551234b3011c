/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "client/listener.h"
#include "mcptt/info.h"
#include "sip/dialog.h"

/* TcConnection is the way to the network: a SIP stack, the proxy in use, the flow by which that
 * proxy reaches us, and who may send to us. */
typedef struct _TcConnection TcConnection;

typedef struct
{
  /* @failure is NULL when requests can be sent. */
  void (*opened) (const char *failure, gpointer data);
  void (*request) (TcSipMessage *request, gpointer data);
} TcConnectionHandlers;

TcConnection *tc_connection_new (const TcAccount *account, const TcListener *listener,
                                 const TcConnectionHandlers *handlers, gpointer data);
void tc_connection_free (TcConnection *self);

/* Looks the proxies up, and listens on the address that reaches the one in use. */
void tc_connection_open (TcConnection *self);

/* Makes the next opening use the next proxy. Returns whether that one has yet to fail this round.
 */
gboolean tc_connection_fail_over (TcConnection *self);

/* For a proxy that has stopped answering. What waits to be sent to it is thrown away. */
void tc_connection_reset (TcConnection *self);

/* For when the network asks for a password and is not satisfied: the next opening asks the keyring,
 * unless there is a password file. Returns whether it has not been asked before. */
gboolean tc_connection_turn_to_keyring (TcConnection *self);

/* Why the keyring gave no password, or NULL. */
const char *tc_connection_get_keyring_problem (TcConnection *self);

gboolean tc_connection_is_open (TcConnection *self);
const TcAccount *tc_connection_get_account (TcConnection *self);

/* The URI of our home domain, to which REGISTER goes. */
const char *tc_connection_get_registrar (TcConnection *self);

/* The functions below need the connection to be open. */
const TcSipAddress *tc_connection_get_proxy (TcConnection *self);
TcSipDialog *tc_connection_new_dialog (TcConnection *self, const char *to);
TcSipDialog *tc_connection_accept_dialog (TcConnection *self, TcSipMessage *request);

/* The URI of our end of the flow, as the proxy sees it, and that URI as a dialog's Contact. */
char *tc_connection_get_flow_uri (TcConnection *self);
char *tc_connection_get_contact (TcConnection *self);

/* Learns from an answer where the proxy sees us (RFC 3581). Returns whether that has changed, as it
 * does with a new NAT mapping or a new connection. Whatever is registered then leads nowhere. */
gboolean tc_connection_follow_flow (TcConnection *self, const TcSipResult *result);

/* Whether the flow was a connection, and that has closed. */
gboolean tc_connection_is_broken (TcConnection *self);

/* Takes from the 200 to a REGISTER how later requests are to be routed. */
void tc_connection_follow_registrar (TcConnection *self, TcSipMessage *response);

/* Adds our Contact with the MCPTT feature tags. */
void tc_connection_add_contact (TcConnection *self, TcSipContent *content);

/* Adds the headers of every request to the MCPTT server, and @info and @part as the body. Each of
 * the two may be NULL. */
void tc_connection_compose (TcConnection *self, TcSipContent *content, TcSipMethod method,
                            const McpttInfo *info, const char *part_type, GBytes *part);

/* Why a request did not succeed, in plain words. */
char *tc_result_describe (const TcSipResult *result);

/* Whether the server has no binding for us (warning 141). */
gboolean tc_result_says_unknown_user (const TcSipResult *result);

/* Whether it was silence, a time-out or a server's failure, with which another proxy might help. */
gboolean tc_result_says_unreachable (const TcSipResult *result);
