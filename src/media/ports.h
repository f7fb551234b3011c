/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <netinet/in.h>

#include "mcptt/media.h"

/* TcPorts are the UDP sockets of one call: one for RTP, the next for RTCP, and one for floor
 * control. They are bound before any SDP names them. Any thread may hold a reference. */
typedef struct _TcPorts TcPorts;

#define TC_PORTS_PER_CALL 4 /* three, and RTP's is even */
#define TC_MAX_DATAGRAM_SIZE 1500

typedef enum
{
  TC_PORT_AUDIO,
  TC_PORT_RTCP, /* only reserved, so that a peer's reports reach nobody else */
  TC_PORT_FLOOR,
  TC_N_PORTS
} TcPort;

/* Both are 0 for any free ports. */
typedef struct
{
  guint16 first;
  guint16 last;
} TcPortRange;

typedef union
{
  struct sockaddr any;
  struct sockaddr_in v4;
  struct sockaddr_in6 v6;
} TcSocketAddress;

/* For hash tables, too. */
guint tc_socket_address_hash (gconstpointer address);
gboolean tc_socket_address_equal (gconstpointer a, gconstpointer b);
socklen_t tc_socket_address_get_size (const TcSocketAddress *self);

/* @host is a numeric address of this machine. */
TcPorts *tc_ports_open (const char *host, TcPortRange range, GError **error);
TcPorts *tc_ports_ref (TcPorts *self);
void tc_ports_unref (TcPorts *self);

guint16 tc_ports_get_number (TcPorts *self, TcPort port);
int tc_ports_get_fd (TcPorts *self, TcPort port);

/* FALSE, with an address that equals no sender's, if these sockets cannot reach @endpoint. */
gboolean tc_ports_resolve (TcPorts *self, const McpttEndpoint *endpoint, TcSocketAddress *out);

/* It never blocks, and a failure is a lost packet like any other. */
void tc_ports_send (TcPorts *self, TcPort port, const TcSocketAddress *to, const guint8 *datagram,
                    gsize size);

/* Returns FALSE for a malformed datagram. */
typedef gboolean (*TcDatagramFunc) (const TcSocketAddress *from, const guint8 *datagram, gsize size,
                                    gpointer data);

/* Passes on what is waiting, but so few that a flood leaves time for other work. Returns how many
 * were malformed or over TC_MAX_DATAGRAM_SIZE. */
guint tc_ports_receive (TcPorts *self, TcPort port, TcDatagramFunc func, gpointer data);

/* A source on the thread-default context, for when there is something to receive or its ready time
 * has come. It resets that. */
GSource *tc_ports_watch (TcPorts *self, GSourceFunc func, gpointer data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcPorts, tc_ports_unref)
