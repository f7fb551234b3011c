/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/tunnel.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include "sip/sockets.h"

struct _TcSipTunnel
{
  GIOStream *tls;
  GSocket *outer; /* the one under the TLS connection */
  GSocket *inner; /* the stack's connection; NULL until it has come */
  GSocket *listener;
  GSource *listening;
  GCancellable *cancellable;

  TcSipAddress entrance;
  TcSipAddress local;
  TcSipAddress peer;
};

/* Takes @address, which is NULL for a socket that has failed. */
static TcSipAddress
take_address (GSocketAddress *address, TcSipTransport transport)
{
  g_autoptr (GInetSocketAddress) taken = G_INET_SOCKET_ADDRESS (address);
  TcSipAddress result = { .transport = transport };

  if (taken != NULL)
    {
      tc_sip_address_set_host (&result, g_inet_socket_address_get_address (taken));
      result.port = g_inet_socket_address_get_port (taken);
    }

  return result;
}

/* With the sockets shut, the stack learns of the end, and closing TLS cannot wait for the peer. */
static void
shut (TcSipTunnel *self)
{
  g_cancellable_cancel (self->cancellable);
  g_socket_shutdown (self->outer, TRUE, TRUE, NULL);
  if (self->inner != NULL)
    g_socket_shutdown (self->inner, TRUE, TRUE, NULL);
}

static void
tunnel_clear (gpointer data)
{
  TcSipTunnel *self = data;

  g_clear_object (&self->tls);
  g_clear_object (&self->outer);
  g_clear_object (&self->inner);
  g_clear_object (&self->listener);
  g_clear_object (&self->cancellable);
}

static void
on_ended (GObject *source, GAsyncResult *result, gpointer data)
{
  shut (data);
  g_rc_box_release_full (data, tunnel_clear);
}

/* Any process can connect to the entrance, and would then speak with our client certificate. */
static gboolean
is_from_this_process (TcSipTunnel *self, GSocket *socket)
{
  TcSipAddress caller = take_address (g_socket_get_remote_address (socket, NULL), TC_SIP_TCP);

  return tc_sip_find_socket (&caller, &self->entrance) >= 0;
}

static gboolean
on_incoming (GSocket *listener, GIOCondition condition, gpointer data)
{
  TcSipTunnel *self = data;
  g_autoptr (GSocket) socket = g_socket_accept (listener, NULL, NULL);
  g_autoptr (GSocketConnection) plain = NULL;

  if (socket == NULL || self->inner != NULL || !is_from_this_process (self, socket))
    return G_SOURCE_CONTINUE;

  self->inner = g_object_ref (socket);
  g_socket_set_option (socket, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);
  plain = g_socket_connection_factory_create_connection (socket);
  g_io_stream_splice_async (G_IO_STREAM (plain), self->tls, G_IO_STREAM_SPLICE_NONE,
                            G_PRIORITY_DEFAULT, self->cancellable, on_ended,
                            g_rc_box_acquire (self));
  return G_SOURCE_CONTINUE;
}

static GSocket *
listen_on_loopback (GError **error)
{
  g_autoptr (GSocketAddress) address = g_inet_socket_address_new_from_string ("127.0.0.1", 0);
  g_autoptr (GSocket) socket =
      g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, error);

  if (socket == NULL || !g_socket_bind (socket, address, FALSE, error)
      || !g_socket_listen (socket, error))
    return NULL;

  g_socket_set_blocking (socket, FALSE);
  return g_steal_pointer (&socket);
}

TcSipTunnel *
tc_sip_tunnel_new (GTlsConnection *connection, GError **error)
{
  GSocket *listener = listen_on_loopback (error);
  g_autoptr (GSocketConnection) base = NULL;
  TcSipTunnel *self;
  GSocket *outer;

  if (listener == NULL)
    return NULL;

  g_object_get (connection, "base-io-stream", &base, NULL);
  outer = g_socket_connection_get_socket (base);
  g_socket_set_timeout (outer, 0);
  g_socket_set_option (outer, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);

  self = g_rc_box_new (TcSipTunnel);
  *self = (TcSipTunnel){
    .tls = G_IO_STREAM (g_object_ref (connection)),
    .outer = g_object_ref (outer),
    .listener = listener,
    .listening = g_socket_create_source (listener, G_IO_IN, NULL),
    .cancellable = g_cancellable_new (),
    .entrance = take_address (g_socket_get_local_address (listener, NULL), TC_SIP_TCP),
    .local = take_address (g_socket_get_local_address (outer, NULL), TC_SIP_TLS),
    .peer = take_address (g_socket_get_remote_address (outer, NULL), TC_SIP_TLS),
  };
  g_source_set_callback (self->listening, G_SOURCE_FUNC (on_incoming), self, NULL);
  g_source_attach (self->listening, NULL);
  return self;
}

void
tc_sip_tunnel_free (TcSipTunnel *self)
{
  shut (self);
  g_source_destroy (self->listening);
  g_source_unref (self->listening);
  g_rc_box_release_full (self, tunnel_clear);
}

const TcSipAddress *
tc_sip_tunnel_get_entrance (TcSipTunnel *self)
{
  return g_cancellable_is_cancelled (self->cancellable) ? NULL : &self->entrance;
}

const TcSipAddress *
tc_sip_tunnel_get_local (TcSipTunnel *self)
{
  return &self->local;
}

const TcSipAddress *
tc_sip_tunnel_get_peer (TcSipTunnel *self)
{
  return &self->peer;
}
