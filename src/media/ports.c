/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/ports.h"

#include <arpa/inet.h>
#include <errno.h>
#include <glib/gi18n.h>
#include <netinet/ip.h>
#include <unistd.h>

#include "base/error.h"

#define FREE_PORT_ATTEMPTS 64
#define MAX_BURST 256
#define SEND_BUFFER_SIZE (1024 * 1024)

struct _TcPorts
{
  int fds[TC_N_PORTS];
  TcSocketAddress address; /* of the first */
};

static gboolean
is_v6 (const TcSocketAddress *address)
{
  return address->any.sa_family == AF_INET6;
}

static guint16
get_port (const TcSocketAddress *address)
{
  return g_ntohs (is_v6 (address) ? address->v6.sin6_port : address->v4.sin_port);
}

static void
set_port (TcSocketAddress *address, guint port)
{
  *(is_v6 (address) ? &address->v6.sin6_port : &address->v4.sin_port) = g_htons ((guint16) port);
}

static gboolean
parse_host (TcSocketAddress *address, const char *host)
{
  gboolean has_colon = strchr (host, ':') != NULL;

  *address = (TcSocketAddress){ .v6.sin6_family = has_colon ? AF_INET6 : AF_INET };
  return has_colon ? inet_pton (AF_INET6, host, &address->v6.sin6_addr) == 1
                   : inet_pton (AF_INET, host, &address->v4.sin_addr) == 1;
}

guint
tc_socket_address_hash (gconstpointer address)
{
  const TcSocketAddress *self = address;

  return get_port (self)
         ^ (is_v6 (self) ? self->v6.sin6_addr.s6_addr32[3] : self->v4.sin_addr.s_addr);
}

gboolean
tc_socket_address_equal (gconstpointer a, gconstpointer b)
{
  const TcSocketAddress *one = a;
  const TcSocketAddress *other = b;

  if (one->any.sa_family != other->any.sa_family || get_port (one) != get_port (other))
    return FALSE;

  return is_v6 (one) ? IN6_ARE_ADDR_EQUAL (&one->v6.sin6_addr, &other->v6.sin6_addr)
                     : one->v4.sin_addr.s_addr == other->v4.sin_addr.s_addr;
}

socklen_t
tc_socket_address_get_size (const TcSocketAddress *self)
{
  return is_v6 (self) ? sizeof self->v6 : sizeof self->v4;
}

static void
close_all (gpointer data)
{
  TcPorts *self = data;

  for (TcPort port = 0; port < TC_N_PORTS; port++)
    if (self->fds[port] >= 0)
      {
        close (self->fds[port]);
        self->fds[port] = -1;
      }
}

static void
set_option (int fd, int level, int name, int value)
{
  (void) setsockopt (fd, level, name, &value, sizeof value);
}

/* Returns 0 or an errno. A @number of 0 lets the kernel choose. */
static int
bind_port (TcPorts *self, TcPort port, guint number)
{
  TcSocketAddress address = self->address;
  socklen_t size = tc_socket_address_get_size (&address);
  int fd = socket (address.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

  self->fds[port] = fd;
  set_port (&address, number);
  if (fd < 0 || bind (fd, &address.any, size) != 0
      || (port == TC_PORT_AUDIO && getsockname (fd, &self->address.any, &size) != 0))
    return errno;

  set_option (fd, IPPROTO_IP, IP_TOS, IPTOS_DSCP_EF);
  if (is_v6 (&address))
    set_option (fd, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_DSCP_EF);
  if (port == TC_PORT_RTCP)
    set_option (fd, SOL_SOCKET, SO_RCVBUF, 0);
  else
    set_option (fd, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_SIZE);

  return 0;
}

static int
bind_all (TcPorts *self, guint first)
{
  int failure = bind_port (self, TC_PORT_AUDIO, first);

  first = get_port (&self->address);
  if (failure == 0 && (first % 2 != 0 || first + TC_N_PORTS > G_MAXUINT16 + 1))
    failure = EADDRINUSE;
  for (TcPort port = TC_PORT_RTCP; failure == 0 && port < TC_N_PORTS; port++)
    failure = bind_port (self, port, first + port);

  if (failure != 0)
    close_all (self);
  return failure;
}

TcPorts *
tc_ports_open (const char *host, TcPortRange range, GError **error)
{
  g_autoptr (TcPorts) self = g_atomic_rc_box_new (TcPorts);
  guint first = range.first + range.first % 2;
  guint attempts = first != 0 ? (range.last + 1 - first) / TC_PORTS_PER_CALL : FREE_PORT_ATTEMPTS;
  guint offset = g_random_int () / 2;
  int failure;

  *self = (TcPorts){ .fds = { -1, -1, -1 } };
  failure = parse_host (&self->address, host) ? EADDRINUSE : EADDRNOTAVAIL;

  /* Starting anywhere keeps a new call off the ports of one that has just ended. */
  for (guint i = 0; failure == EADDRINUSE && i < attempts; i++)
    failure = bind_all (self, first != 0 ? first + (offset + i) % attempts * TC_PORTS_PER_CALL : 0);

  if (failure == 0)
    return g_steal_pointer (&self);

  g_set_error (error, TC_ERROR, TC_ERROR_FAILED, _ ("No ports for audio can be opened on %s: %s."),
               host, g_strerror (failure));
  return NULL;
}

TcPorts *
tc_ports_ref (TcPorts *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
tc_ports_unref (TcPorts *self)
{
  g_atomic_rc_box_release_full (self, close_all);
}

guint16
tc_ports_get_number (TcPorts *self, TcPort port)
{
  return (guint16) (get_port (&self->address) + port);
}

int
tc_ports_get_fd (TcPorts *self, TcPort port)
{
  return self->fds[port];
}

gboolean
tc_ports_resolve (TcPorts *self, const McpttEndpoint *endpoint, TcSocketAddress *out)
{
  /* A socket on "::" sees its IPv4 peers under mapped addresses. */
  gboolean is_mapped = is_v6 (&self->address) && strchr (endpoint->host, ':') == NULL
                       && IN6_IS_ADDR_UNSPECIFIED (&self->address.v6.sin6_addr);
  g_autofree char *host = g_strconcat (is_mapped ? "::ffff:" : "", endpoint->host, NULL);

  if (endpoint->port == 0 || !parse_host (out, host) || is_v6 (out) != is_v6 (&self->address))
    {
      *out = (TcSocketAddress){ .v6.sin6_family = AF_UNSPEC };
      return FALSE;
    }

  set_port (out, endpoint->port);
  return TRUE;
}

void
tc_ports_send (TcPorts *self, TcPort port, const TcSocketAddress *to, const guint8 *datagram,
               gsize size)
{
  if (to->any.sa_family != AF_UNSPEC)
    (void) sendto (self->fds[port], datagram, size, 0, &to->any, tc_socket_address_get_size (to));
}

guint
tc_ports_receive (TcPorts *self, TcPort port, TcDatagramFunc func, gpointer data)
{
  guint malformed = 0;

  for (guint i = 0; i < MAX_BURST; i++)
    {
      guint8 datagram[TC_MAX_DATAGRAM_SIZE];
      TcSocketAddress from = { .v6.sin6_family = AF_UNSPEC };
      socklen_t from_size = sizeof from;
      gssize size =
          recvfrom (self->fds[port], datagram, sizeof datagram, MSG_TRUNC, &from.any, &from_size);

      if (size < 0)
        break;
      if ((gsize) size > sizeof datagram || !func (&from, datagram, (gsize) size, data))
        malformed++;
    }

  return malformed;
}

static gboolean
dispatch (GSource *source, GSourceFunc func, gpointer data)
{
  g_source_set_ready_time (source, -1);
  return func (data);
}

GSource *
tc_ports_watch (TcPorts *self, GSourceFunc func, gpointer data)
{
  static GSourceFuncs funcs = { .dispatch = dispatch };
  GSource *source = g_source_new (&funcs, sizeof (GSource));

  g_source_add_unix_fd (source, self->fds[TC_PORT_AUDIO], G_IO_IN);
  g_source_add_unix_fd (source, self->fds[TC_PORT_FLOOR], G_IO_IN);
  g_source_set_callback (source, func, data, NULL);
  g_source_attach (source, g_main_context_get_thread_default ());
  return source;
}
