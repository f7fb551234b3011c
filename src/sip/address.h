/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>
#include <stdbool.h>
#include <sys/socket.h>

/* An address is where SIP messages come from or go to: a transport, a host and a port. */

#define TC_SIP_DEFAULT_PORT 5060
#define TC_SIP_DEFAULT_TLS_PORT 5061

typedef enum
{
  TC_SIP_UDP,
  TC_SIP_TCP,
  TC_SIP_TLS
} TcSipTransport;

/* "udp", "tcp" or "tls", in any letter case. @name may be NULL. */
gboolean tc_sip_transport_parse (const char *name, TcSipTransport *out_transport);

/* Where SIP messages go to, or come from. */
typedef struct
{
  char host[256]; /* a name, or an address in canonical form and without brackets */
  guint16 port;
  bool has_default_port; /* its URI named none */
  TcSipTransport transport;
} TcSipAddress;

/* "sip:host:port;transport=tcp". */
gboolean tc_sip_address_parse_uri (TcSipAddress *self, const char *uri);

/* "host", "host:port" or "[::1]:port". */
gboolean tc_sip_address_parse (TcSipAddress *self, const char *text, guint16 default_port);

/* Sets the host and the port. FALSE unless @native is an IPv4 or IPv6 address. */
gboolean tc_sip_address_set_native (TcSipAddress *self, const struct sockaddr *native);
void tc_sip_address_set_host (TcSipAddress *self, GInetAddress *host);
gboolean tc_sip_address_is_numeric (const TcSipAddress *self);
gboolean tc_sip_address_is_loopback (const TcSipAddress *self);
gboolean tc_sip_address_is_any (const TcSipAddress *self);
gboolean tc_sip_address_equal (const TcSipAddress *a, const TcSipAddress *b);

/* Sets @self's host to the address from which this machine reaches @peer. Sends nothing. */
gboolean tc_sip_address_find_local (TcSipAddress *self, const TcSipAddress *peer, GError **error);

char *tc_sip_address_to_string (const TcSipAddress *self);

/* @user may be NULL. */
char *tc_sip_address_to_uri (const TcSipAddress *self, const char *user);

/* Whether @uri is a sip:, sips: or tel: URI that can stand in a header as it is. */
gboolean tc_sip_uri_is_valid (const char *uri);
