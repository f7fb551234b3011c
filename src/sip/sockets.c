/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/sockets.h"

#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "base/text.h"

/* A TCP socket is known by its far end, and a UDP one by its own. */
static gboolean
matches (int fd, int wanted_protocol, const TcSipAddress *wanted)
{
  struct sockaddr_storage native;
  socklen_t length = sizeof native;
  int protocol = 0;
  TcSipAddress found;

  if (getsockopt (fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &(socklen_t){ sizeof protocol }) != 0
      || protocol != wanted_protocol
      || (protocol == IPPROTO_TCP ? getpeername : getsockname) (fd, (struct sockaddr *) &native,
                                                                &length)
             != 0)
    return FALSE;

  return tc_sip_address_set_native (&found, (struct sockaddr *) &native)
         && g_str_equal (found.host, wanted->host) && found.port == wanted->port;
}

static GArray *
find_sockets (int protocol, const TcSipAddress *address)
{
  g_autoptr (GDir) descriptors = g_dir_open ("/proc/self/fd", 0, NULL);
  GArray *found = g_array_new (FALSE, FALSE, sizeof (int));
  const char *name;
  guint64 fd = 0;

  while (descriptors != NULL && (name = g_dir_read_name (descriptors)) != NULL)
    if (tc_text_to_unsigned (name, G_MAXINT, &fd) && matches ((int) fd, protocol, address))
      g_array_append_vals (found, &(int){ (int) fd }, 1);

  return found;
}

/* sofia-sip sees the reset as any other, and closes them. */
void
tc_sip_reset_connections (const TcSipAddress *peer)
{
  g_autoptr (GArray) sockets = find_sockets (IPPROTO_TCP, peer);
  const struct sockaddr nowhere = { AF_UNSPEC };

  for (guint i = 0; i < sockets->len; i++)
    (void) connect (g_array_index (sockets, int, i), &nowhere, sizeof nowhere);
}

int
tc_sip_find_udp_socket (const TcSipAddress *address)
{
  g_autoptr (GArray) sockets = find_sockets (IPPROTO_UDP, address);

  return sockets->len > 0 ? g_array_index (sockets, int, 0) : -1;
}

TcSipQueue
tc_sip_inspect_queue (int fd)
{
  guint32 memory[SK_MEMINFO_VARS] = { 0 };

  (void) getsockopt (fd, SOL_SOCKET, SO_MEMINFO, memory, &(socklen_t){ sizeof memory });
  return (TcSipQueue){ memory[SK_MEMINFO_DROPS],
                       memory[SK_MEMINFO_RMEM_ALLOC] > memory[SK_MEMINFO_RCVBUF] / 2 };
}
