/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/off-network/multicast.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

#include "base/error.h"
#include "mcptt/monp.h"

#define MAX_DATAGRAM_SIZE 65536

struct _TcMulticast
{
  GSocket *socket;
  GSocketAddress *group;
  GSource *source;
  TcMulticastFunc on_datagram;
  gpointer data;
};

guint
tc_multicast_find_interface (const char *name, GError **error)
{
  const guint usable = IFF_UP | IFF_RUNNING;
  struct ifaddrs *interfaces = NULL;
  guint index = if_nametoindex (name);
  gboolean is_up = FALSE;

  if (getifaddrs (&interfaces) == 0)
    {
      for (const struct ifaddrs *entry = interfaces; entry != NULL; entry = entry->ifa_next)
        is_up |= g_str_equal (entry->ifa_name, name) && (entry->ifa_flags & usable) == usable;
      freeifaddrs (interfaces);
    }

  if (index == 0 || !is_up)
    g_set_error (error, TC_ERROR, TC_ERROR_FAILED,
                 index == 0 ? _ ("There is no interface “%s”.") : _ ("The interface “%s” is down."),
                 name);

  return is_up ? index : 0;
}

static gboolean
on_readable (GSocket *socket, GIOCondition condition, gpointer data)
{
  TcMulticast *self = data;
  g_autofree char *buffer = g_malloc (MAX_DATAGRAM_SIZE);
  gssize length = g_socket_receive (socket, buffer, MAX_DATAGRAM_SIZE, NULL, NULL);

  if (length >= 0)
    self->on_datagram ((const guint8 *) buffer, (gsize) length, self->data);

  return G_SOURCE_CONTINUE;
}

/* GSocket cannot choose the interface for sending, and joins IPv4 groups by address. */
static gboolean
join (GSocket *socket, GInetAddress *address, guint index, GError **error)
{
  struct ip_mreqn request4 = { .imr_ifindex = (int) index };
  struct ipv6_mreq request6 = { .ipv6mr_interface = index };
  int fd = g_socket_get_fd (socket);
  gboolean ok;

  if (g_inet_address_get_family (address) == G_SOCKET_FAMILY_IPV4)
    {
      memcpy (&request4.imr_multiaddr, g_inet_address_to_bytes (address),
              sizeof request4.imr_multiaddr);
      ok = setsockopt (fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &request4, sizeof request4) == 0
           && setsockopt (fd, IPPROTO_IP, IP_MULTICAST_IF, &request4, sizeof request4) == 0;
    }
  else
    {
      memcpy (&request6.ipv6mr_multiaddr, g_inet_address_to_bytes (address),
              sizeof request6.ipv6mr_multiaddr);
      ok = setsockopt (fd, IPPROTO_IPV6, IPV6_JOIN_GROUP, &request6, sizeof request6) == 0
           && setsockopt (fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, &index, sizeof index) == 0;
    }

  if (!ok)
    g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, g_strerror (errno));

  return ok;
}

TcMulticast *
tc_multicast_open (guint interface_index, const char *text, TcMulticastFunc on_datagram,
                   gpointer data, GError **error)
{
  g_autoptr (GInetAddress) address = g_inet_address_new_from_string (text);
  g_autoptr (GSocketAddress) group =
      g_object_new (G_TYPE_INET_SOCKET_ADDRESS, "address", address, "port", MCPTT_MONP_PORT,
                    "scope-id", interface_index, NULL);
  g_autoptr (GSocket) socket = g_socket_new (g_inet_address_get_family (address),
                                             G_SOCKET_TYPE_DATAGRAM, G_SOCKET_PROTOCOL_UDP, error);
  TcMulticast *self;

  /* Bound to the group and the interface, it takes no unicast and nothing from elsewhere. */
  if (socket == NULL
      || !g_socket_set_option (socket, SOL_SOCKET, SO_BINDTOIFINDEX, (int) interface_index, error)
      || !g_socket_bind (socket, group, TRUE, error)
      || !join (socket, address, interface_index, error))
    return NULL;

  g_socket_set_blocking (socket, FALSE);
  g_socket_set_multicast_ttl (socket, MCPTT_MONP_TTL);

  self = g_new (TcMulticast, 1);
  *self = (TcMulticast){ g_object_ref (socket), g_object_ref (group),
                         g_socket_create_source (socket, G_IO_IN, NULL), on_datagram, data };
  g_source_set_callback (self->source, G_SOURCE_FUNC (on_readable), self, NULL);
  g_source_attach (self->source, NULL);
  return self;
}

void
tc_multicast_close (TcMulticast *self)
{
  g_source_destroy (self->source);
  g_source_unref (self->source);
  g_object_unref (self->socket);
  g_object_unref (self->group);
  g_free (self);
}

gboolean
tc_multicast_send (TcMulticast *self, GBytes *datagram, GError **error)
{
  return g_socket_send_to (self->socket, self->group, g_bytes_get_data (datagram, NULL),
                           g_bytes_get_size (datagram), NULL, error)
         >= 0;
}
