/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/sockets.h"

#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "base/text.h"

/* getpeername() keeps quiet about a connection that is still being made, and this does not. */
static void
read_peer (int fd, sa_family_t family, TcSipAddress *out_peer)
{
  struct sockaddr_storage native = { 0 };
  socklen_t length = family == AF_INET ? sizeof (struct sockaddr_in) : sizeof (struct sockaddr_in6);

  if (getsockopt (fd, SOL_SOCKET, SO_PEERNAME, &native, &length) == 0)
    tc_sip_address_set_native (out_peer, (struct sockaddr *) &native);
}

static gboolean
read_socket (int fd, TcSipSocket *out_socket)
{
  struct sockaddr_storage native = { 0 };
  int protocol = 0;

  if (getsockopt (fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &(socklen_t){ sizeof protocol }) != 0
      || (protocol != IPPROTO_TCP && protocol != IPPROTO_UDP)
      || getsockname (fd, (struct sockaddr *) &native, &(socklen_t){ sizeof native }) != 0)
    return FALSE;

  *out_socket = (TcSipSocket){ .fd = fd };
  out_socket->local.transport = protocol == IPPROTO_TCP ? TC_SIP_TCP : TC_SIP_UDP;
  out_socket->peer.transport = out_socket->local.transport;
  read_peer (fd, native.ss_family, &out_socket->peer);
  return tc_sip_address_set_native (&out_socket->local, (struct sockaddr *) &native);
}

GArray *
tc_sip_list_sockets (guint *out_n_descriptors)
{
  /* The folder stays open, because it is needed most when no descriptor is left to open it with. */
  static GDir *descriptors;
  GArray *sockets = g_array_new (FALSE, FALSE, sizeof (TcSipSocket));
  guint count = 0;
  const char *name;
  TcSipSocket found;
  guint64 fd = 0;

  if (descriptors == NULL)
    descriptors = g_dir_open ("/proc/self/fd", 0, NULL);
  else
    g_dir_rewind (descriptors);

  for (; descriptors != NULL && (name = g_dir_read_name (descriptors)) != NULL; count++)
    if (tc_text_to_unsigned (name, G_MAXINT, &fd) && read_socket ((int) fd, &found))
      g_array_append_val (sockets, found);

  if (out_n_descriptors != NULL)
    *out_n_descriptors = count;
  return sockets;
}

/* Whoever owns such a socket sees the reset as any other, and closes it. */
void
tc_sip_reset_connections (const TcSipAddress *peer)
{
  g_autoptr (GArray) sockets = tc_sip_list_sockets (NULL);
  const struct sockaddr nowhere = { AF_UNSPEC };
  TcSipAddress wanted = *peer;

  wanted.transport = TC_SIP_TCP;
  for (guint i = 0; i < sockets->len; i++)
    {
      const TcSipSocket *socket = &g_array_index (sockets, TcSipSocket, i);

      if (tc_sip_address_equal (&socket->peer, &wanted))
        (void) connect (socket->fd, &nowhere, sizeof nowhere);
    }
}

int
tc_sip_find_socket (const TcSipAddress *local, const TcSipAddress *peer)
{
  g_autoptr (GArray) sockets = tc_sip_list_sockets (NULL);

  for (guint i = 0; i < sockets->len; i++)
    {
      const TcSipSocket *socket = &g_array_index (sockets, TcSipSocket, i);

      if (tc_sip_address_equal (&socket->local, local)
          && (peer != NULL ? tc_sip_address_equal (&socket->peer, peer) : socket->peer.port == 0))
        return socket->fd;
    }

  return -1;
}

TcSipQueue
tc_sip_inspect_queue (int fd)
{
  guint32 memory[SK_MEMINFO_VARS] = { 0 };

  (void) getsockopt (fd, SOL_SOCKET, SO_MEMINFO, memory, &(socklen_t){ sizeof memory });
  return (TcSipQueue){ memory[SK_MEMINFO_DROPS],
                       memory[SK_MEMINFO_RMEM_ALLOC] > memory[SK_MEMINFO_RCVBUF] / 2 };
}
