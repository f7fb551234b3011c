/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. TcSipTunnel lets sofia-sip use a TLS connection of GIO's. The stack makes a
 * TCP connection to the tunnel's entrance on loopback, and bytes are copied between the two. */

#include "sip/address.h"

typedef struct _TcSipTunnel TcSipTunnel;

/* @connection has shaken hands. */
TcSipTunnel *tc_sip_tunnel_new (GTlsConnection *connection, GError **error);
void tc_sip_tunnel_free (TcSipTunnel *self);

/* Where the stack is to connect, or NULL once either connection has ended. */
const TcSipAddress *tc_sip_tunnel_get_entrance (TcSipTunnel *self);

/* The two ends of the TLS connection. */
const TcSipAddress *tc_sip_tunnel_get_local (TcSipTunnel *self);
const TcSipAddress *tc_sip_tunnel_get_peer (TcSipTunnel *self);
