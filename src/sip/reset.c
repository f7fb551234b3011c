/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/reset.h"

#include <netinet/in.h>
#include <sys/socket.h>

#include "base/text.h"

static gboolean
is_connected_to (int fd, const TcSipAddress *peer)
{
  struct sockaddr_storage native;
  socklen_t length = sizeof native;
  int protocol = 0;
  g_autoptr (GSocketAddress) address = NULL;
  TcSipAddress found;

  if (getsockopt (fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &(socklen_t){ sizeof protocol }) != 0
      || protocol != IPPROTO_TCP || getpeername (fd, (struct sockaddr *) &native, &length) != 0)
    return FALSE;

  address = g_socket_address_new_from_native (&native, length);
  tc_sip_address_set_host (&found,
                           g_inet_socket_address_get_address (G_INET_SOCKET_ADDRESS (address)));
  return g_str_equal (found.host, peer->host)
         && g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (address)) == peer->port;
}

/* sofia-sip does not give its descriptors away. It sees the reset as any other, and closes them. */
void
tc_sip_reset_connections (const TcSipAddress *peer)
{
  g_autoptr (GDir) descriptors = g_dir_open ("/proc/self/fd", 0, NULL);
  const struct sockaddr nowhere = { AF_UNSPEC };
  const char *name;
  guint64 fd = 0;

  while (descriptors != NULL && (name = g_dir_read_name (descriptors)) != NULL)
    if (tc_text_to_unsigned (name, G_MAXINT, &fd) && is_connected_to ((int) fd, peer))
      (void) connect ((int) fd, &nowhere, sizeof nowhere);
}
