/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/address.h"

#include <arpa/inet.h>
#include <sofia-sip/su_alloc.h>
#include <sofia-sip/url.h>

#include "base/text.h"

static const char *const transport_names[] = { "udp", "tcp", "tls" };

gboolean
tc_sip_address_set_native (TcSipAddress *self, const struct sockaddr *native)
{
  const struct sockaddr_in *ipv4 = (const struct sockaddr_in *) native;
  const struct sockaddr_in6 *ipv6 = (const struct sockaddr_in6 *) native;
  gboolean is_ipv6 = native->sa_family == AF_INET6;

  if (inet_ntop (native->sa_family, is_ipv6 ? (gconstpointer) &ipv6->sin6_addr : &ipv4->sin_addr,
                 self->host, sizeof self->host)
      == NULL)
    return FALSE;

  self->port = g_ntohs (is_ipv6 ? ipv6->sin6_port : ipv4->sin_port);
  return TRUE;
}

void
tc_sip_address_set_host (TcSipAddress *self, GInetAddress *host)
{
  g_autofree char *text = g_inet_address_to_string (host);

  g_strlcpy (self->host, text, sizeof self->host);
}

gboolean
tc_sip_address_parse (TcSipAddress *self, const char *text, guint16 default_port)
{
  g_autoptr (GSocketConnectable) parsed = g_network_address_parse (text, default_port, NULL);
  g_autoptr (GInetAddress) numeric = NULL;
  const char *host;

  if (parsed == NULL)
    return FALSE;

  host = g_network_address_get_hostname (G_NETWORK_ADDRESS (parsed));
  numeric = g_inet_address_new_from_string (host);
  *self = (TcSipAddress){ .port = g_network_address_get_port (G_NETWORK_ADDRESS (parsed)) };

  if (numeric != NULL)
    {
      tc_sip_address_set_host (self, numeric);
      return TRUE;
    }

  return g_regex_match_simple ("^(?![0-9.]+$)[A-Za-z0-9][A-Za-z0-9.-]*$", host, 0, 0)
         && g_strlcpy (self->host, host, sizeof self->host) < sizeof self->host;
}

gboolean
tc_sip_transport_parse (const char *name, TcSipTransport *out_transport)
{
  for (gsize i = 0; name != NULL && i < G_N_ELEMENTS (transport_names); i++)
    if (g_ascii_strcasecmp (name, transport_names[i]) == 0)
      {
        *out_transport = (TcSipTransport) i;
        return TRUE;
      }

  return FALSE;
}

static gboolean
parse_transport (const url_t *url, TcSipTransport *out_transport)
{
  char name[8] = "udp";

  if (url_param (url->url_params, "transport", name, sizeof name) > (isize_t) sizeof name
      || !tc_sip_transport_parse (name, out_transport))
    return FALSE;

  if (url->url_type == url_sips)
    *out_transport = TC_SIP_TLS;
  return TRUE;
}

gboolean
tc_sip_address_parse_uri (TcSipAddress *self, const char *uri)
{
  g_autofree char *text = g_strdup (uri);
  TcSipTransport transport = TC_SIP_UDP;
  guint64 port = 0;
  url_t url;

  if (url_d (&url, text) < 0 || (url.url_type != url_sip && url.url_type != url_sips)
      || url.url_host == NULL || !parse_transport (&url, &transport))
    return FALSE;
  if (url.url_port != NULL
      && (!tc_text_to_unsigned (url.url_port, G_MAXUINT16, &port) || port == 0))
    return FALSE;
  if (port == 0)
    port = transport == TC_SIP_TLS ? TC_SIP_DEFAULT_TLS_PORT : TC_SIP_DEFAULT_PORT;
  if (!tc_sip_address_parse (self, url.url_host, (guint16) port))
    return FALSE;

  self->transport = transport;
  self->has_default_port = url.url_port == NULL;
  return TRUE;
}

gboolean
tc_sip_address_is_numeric (const TcSipAddress *self)
{
  return g_hostname_is_ip_address (self->host);
}

gboolean
tc_sip_address_is_loopback (const TcSipAddress *self)
{
  g_autoptr (GInetAddress) address = g_inet_address_new_from_string (self->host);

  return address != NULL && g_inet_address_get_is_loopback (address);
}

gboolean
tc_sip_address_is_any (const TcSipAddress *self)
{
  return g_str_equal (self->host, "0.0.0.0") || g_str_equal (self->host, "::");
}

gboolean
tc_sip_address_equal (const TcSipAddress *a, const TcSipAddress *b)
{
  return g_str_equal (a->host, b->host) && a->port == b->port && a->transport == b->transport;
}

gboolean
tc_sip_address_find_local (TcSipAddress *self, const TcSipAddress *peer, GError **error)
{
  g_autoptr (GSocketAddress) remote =
      g_inet_socket_address_new_from_string (peer->host, peer->port);
  g_autoptr (GSocketAddress) local = NULL;
  g_autoptr (GSocket) probe = NULL;

  g_return_val_if_fail (remote != NULL, FALSE);

  /* Connecting a datagram socket only consults the routing table. */
  probe = g_socket_new (g_socket_address_get_family (remote), G_SOCKET_TYPE_DATAGRAM,
                        G_SOCKET_PROTOCOL_UDP, error);
  if (probe == NULL || !g_socket_connect (probe, remote, NULL, error))
    return FALSE;

  local = g_socket_get_local_address (probe, error);
  if (local == NULL)
    return FALSE;

  tc_sip_address_set_host (self, g_inet_socket_address_get_address (G_INET_SOCKET_ADDRESS (local)));
  return TRUE;
}

char *
tc_sip_address_to_string (const TcSipAddress *self)
{
  if (strchr (self->host, ':') != NULL)
    return g_strdup_printf ("[%s]:%u", self->host, self->port);

  return g_strdup_printf ("%s:%u", self->host, self->port);
}

char *
tc_sip_address_to_uri (const TcSipAddress *self, const char *user)
{
  g_autofree char *host_port = tc_sip_address_to_string (self);

  return g_strconcat ("sip:", user != NULL ? user : "", user != NULL ? "@" : "", host_port,
                      ";transport=", transport_names[self->transport], NULL);
}

gboolean
tc_sip_uri_is_valid (const char *uri)
{
  g_autofree char *text = g_strdup (uri);
  url_t url;

  for (const char *p = uri; *p != '\0'; p++)
    if (!g_ascii_isgraph (*p) || strchr ("<>\"\\", *p) != NULL)
      return FALSE;

  if (url_d (&url, text) < 0)
    return FALSE;
  if (url.url_type == url_tel)
    return !tc_text_is_empty (url.url_user);

  return (url.url_type == url_sip || url.url_type == url_sips) && !tc_text_is_empty (url.url_host);
}
