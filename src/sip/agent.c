/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/agent.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "sip/agent-private.h"
#include "sip/root.h"

#include <sofia-sip/msg_addr.h>
#include <sofia-sip/nta_stateless.h>
#include <sofia-sip/sip_status.h>

#include <sofia-sip/tport.h>
#include <sofia-sip/tport_tag.h>

#define MAX_MESSAGE_SIZE (256 * 1024)
#define MAX_DATAGRAM_SIZE 65535
/* A device that is signed on speaks again before its registration of at most an hour ends. */
#define LONGEST_IDLE_MS (3700 * 1000)
#define BIND_ATTEMPTS 10
#define SEND_QUEUE_LENGTH 1000
#define RECEIVE_BUFFER_SIZE (4 * 1024 * 1024)

G_DEFINE_AUTOPTR_CLEANUP_FUNC (tport_t, tport_unref)

static void
read_source (TcSipAgent *self, TcSipMessage *request, const tport_t *transport)
{
  if (self->tunnel != NULL)
    {
      request->source = *tc_sip_tunnel_get_peer (self->tunnel);
      return;
    }

  tc_sip_address_set_native (&request->source, msg_addrinfo (request->msg)->ai_addr);
  if (tport_is_stream (transport))
    request->source.transport = TC_SIP_TCP;
}

int
tc_sip_agent_dispatch (TcSipAgent *self, TcSipDialog *dialog, nta_incoming_t *transaction)
{
  g_autoptr (TcSipMessage) request = NULL;
  g_autoptr (tport_t) transport = NULL;

  if (nta_incoming_method (transaction) == sip_method_ack)
    {
      nta_incoming_destroy (transaction);
      return 0;
    }
  if (self->on_request == NULL)
    return 503;

  request = tc_sip_message_new (self->stack, nta_incoming_getrequest (transaction));
  request->transaction = transaction;
  request->dialog = dialog;
  transport = nta_incoming_transport (self->stack->nta, transaction, NULL);
  read_source (self, request, transport);

  if (nta_incoming_gettag (transaction) == NULL)
    nta_incoming_tag (transaction, NULL);

  self->on_request (request, self->data);
  request->dialog = NULL;
  return 0;
}

static void
dispatch_udp_message (TcSipAgent *self, const char *key, msg_t *msg, tport_t *transport)
{
  g_autoptr (TcSipMessage) request = tc_sip_message_new (self->stack, msg);

  request->udp_transaction =
      tc_sip_server_transactions_add (self->stack->transactions, key, msg, transport);
  read_source (self, request, transport);
  self->on_request (request, self->data);
}

/* A request that is refused straight away may never get a transaction. */
static void
dispatch_other (TcSipAgent *self, msg_t *msg, tport_t *transport)
{
  g_autoptr (TcSipMessage) request = tc_sip_message_new (self->stack, msg);

  request->transport = transport;
  read_source (self, request, transport);
  self->on_request (request, self->data);
  tc_sip_message_begin_transaction (request);
}

/* For what belongs to no transaction and no dialog. It takes @msg. */
static int
on_message (void *data, nta_agent_t *nta, msg_t *msg, sip_t *sip)
{
  TcSipAgent *self = data;
  g_autoptr (tport_t) transport = nta_incoming_transport (nta, NULL, msg);
  sip_method_t method = sip->sip_request != NULL ? sip->sip_request->rq_method : sip_method_invalid;
  g_autofree char *key =
      method == sip_method_message ? tc_sip_server_transactions_make_key (sip) : NULL;

  tc_sip_root_share_time ();
  if (sip->sip_request == NULL || method == sip_method_ack
      || (method == sip_method_message
          && tc_sip_server_transactions_absorb (self->stack->transactions, key, msg, transport)))
    msg_destroy (msg);
  else if (method == sip_method_cancel || method == sip_method_prack)
    nta_msg_treply (nta, msg, SIP_481_NO_TRANSACTION, TAG_END ());
  else if (self->on_request == NULL)
    nta_msg_treply (nta, msg, SIP_503_SERVICE_UNAVAILABLE, TAG_END ());
  else if (method == sip_method_message && tport_is_udp (transport))
    dispatch_udp_message (self, key, msg, transport);
  else
    dispatch_other (self, msg, transport);

  return 0;
}

static nta_agent_t *
create_stack (TcSipAgent *self)
{
  /* sofia-sip's way to say "no transport yet". */
  const url_string_t *no_transport =
      (const url_string_t *) -1; /* NOLINT(performance-no-int-to-ptr) */

  return nta_agent_create (
      tc_sip_get_root (), no_transport, on_message, self, NTATAG_UA (1), NTATAG_MERGE_482 (1),
      NTATAG_CLIENT_RPORT (1), NTATAG_TCP_RPORT (1), NTATAG_TLS_RPORT (1),
      NTATAG_SIPFLAGS (MSG_DO_EXTRACT_COPY), NTATAG_MAXSIZE (MAX_MESSAGE_SIZE),
      /* An alert with a position is over 1,300 bytes, and a UDP peer may not speak TCP. */
      NTATAG_UDP_MTU (MAX_DATAGRAM_SIZE),
      /* A garbled header that we do not need must not cost an alert. */
      NTATAG_BAD_REQ_MASK (sip_mask_request), NTATAG_BAD_RESP_MASK (sip_mask_response), TAG_END ());
}

static void
learn_port (TcSipAgent *self, nta_agent_t *nta)
{
  guint64 port = TC_SIP_DEFAULT_PORT;

  tc_text_to_unsigned (nta_agent_via (nta)->v_port, G_MAXUINT16, &port);
  self->address.port = (guint16) port;
}

/* One at a time: sofia-sip 1.12.11 crashes on "transport=udp,tcp". Fills in a port of 0. */
static gboolean
bind_transport (TcSipAgent *self, nta_agent_t *nta, TcSipTransport transport)
{
  g_autofree char *url = NULL;

  self->address.transport = transport;
  url = tc_sip_address_to_uri (&self->address, NULL);
  if (nta_agent_add_tport (nta, URL_STRING_MAKE (url), TPTAG_UDP_RMEM (RECEIVE_BUFFER_SIZE),
                           TPTAG_QUEUESIZE (SEND_QUEUE_LENGTH), TPTAG_IDLE (LONGEST_IDLE_MS),
                           TAG_END ())
      < 0)
    return FALSE;

  learn_port (self, nta);
  return TRUE;
}

static TcSipAgent *
agent_new (TcSipRequestFunc on_request, gpointer data)
{
  TcSipAgent *self = g_rc_box_new (TcSipAgent);

  *self = (TcSipAgent){ .on_request = on_request,
                        .data = data,
                        .adopted = g_hash_table_new (NULL, NULL) };
  return self;
}

static TcSipAgent *
start_serving (TcSipAgent *self, nta_agent_t *nta)
{
  self->stack = tc_sip_stack_new (nta, &self->address);
  return self;
}

TcSipAgent *
tc_sip_agent_new_secure (TcSipRequestFunc on_request, gpointer data, GError **error)
{
  TcSipAgent *self = agent_new (on_request, data);
  nta_agent_t *nta = create_stack (self);

  self->address.transport = TC_SIP_TLS;
  if (nta != NULL
      && nta_agent_add_tport (nta, URL_STRING_MAKE ("sip:*:*;transport=tcp"), TPTAG_SERVER (0),
                              TPTAG_QUEUESIZE (SEND_QUEUE_LENGTH), TPTAG_IDLE (LONGEST_IDLE_MS),
                              TAG_END ())
             == 0)
    return start_serving (self, nta);

  g_set_error_literal (error, TC_ERROR, TC_ERROR_FAILED, _ ("The SIP stack cannot be started."));
  g_clear_pointer (&nta, nta_agent_destroy);
  tc_sip_agent_unref (self);
  return NULL;
}

/* The stack takes the tunnel for TCP. Its transport keeps the Via that it writes into requests and
 * expects in those of others, and that has to tell of the TLS connection. */
static void
describe_tunnel_in_via (TcSipAgent *self)
{
  sip_via_t *via =
      (sip_via_t *) tport_magic (tport_primaries (nta_agent_tports (self->stack->nta)));
  g_autofree char *host_port = tc_sip_address_to_string (&self->address);
  g_autofree char *host = g_strndup (host_port, (gsize) (strrchr (host_port, ':') - host_port));

  /* Requests share these strings for as long as they are kept, which may be longer than we are. */
  via->v_protocol = sip_transport_tls;
  via->v_host = g_intern_string (host);
  via->v_port = g_intern_string (strrchr (host_port, ':') + 1);
}

gboolean
tc_sip_agent_use_connection (TcSipAgent *self, GTlsConnection *connection, GError **error)
{
  TcSipTunnel *tunnel;

  g_return_val_if_fail (self->address.transport == TC_SIP_TLS, FALSE);

  tunnel = tc_sip_tunnel_new (connection, error);
  if (tunnel == NULL)
    return FALSE;

  g_clear_pointer (&self->tunnel, tc_sip_tunnel_free);
  self->tunnel = tunnel;
  self->has_been_answered = FALSE;
  self->address = *tc_sip_tunnel_get_local (tunnel);
  describe_tunnel_in_via (self);
  return TRUE;
}

TcSipAgent *
tc_sip_agent_new (const TcSipAddress *address, TcSipRequestFunc on_request, gpointer data,
                  GError **error)
{
  TcSipAgent *self = agent_new (on_request, data);
  g_autofree char *text = tc_sip_address_to_string (address);
  int cause = 0;

  /* The port that the kernel picks for TCP may be taken for UDP. */
  for (guint attempts = address->port == 0 ? BIND_ATTEMPTS : 1; attempts > 0; attempts--)
    {
      nta_agent_t *nta = create_stack (self);

      self->address = *address;
      if (nta != NULL && bind_transport (self, nta, TC_SIP_TCP)
          && bind_transport (self, nta, TC_SIP_UDP))
        return start_serving (self, nta);

      cause = errno;
      g_clear_pointer (&nta, nta_agent_destroy);
    }

  g_set_error (error, TC_ERROR, TC_ERROR_FAILED, _ ("Cannot listen on %s: %s."), text,
               g_strerror (cause));
  tc_sip_agent_unref (self);
  return NULL;
}

TcSipAgent *
tc_sip_agent_ref (TcSipAgent *self)
{
  return g_rc_box_acquire (self);
}

static void
agent_clear (gpointer data)
{
  TcSipAgent *self = data;

  g_clear_pointer (&self->stack, tc_sip_stack_unref);
  g_hash_table_unref (self->adopted);
  g_clear_pointer (&self->tunnel, tc_sip_tunnel_free);
  g_strfreev (self->identity.realms);
  g_free (self->identity.username);
  g_free (self->identity.password);
  g_free (self->route_set);
}

void
tc_sip_agent_unref (TcSipAgent *self)
{
  g_rc_box_release_full (self, agent_clear);
}

void
tc_sip_agent_adopt (TcSipAgent *self, gpointer object, GDestroyNotify destroy)
{
  g_hash_table_insert (self->adopted, object, (gpointer) destroy);
}

static gboolean
destroy_adopted (gpointer object, gpointer destroy, gpointer unused)
{
  ((GDestroyNotify) destroy) (object);
  return TRUE;
}

void
tc_sip_agent_free_adopted (TcSipAgent *self, gpointer object)
{
  gpointer destroy = NULL;

  if (g_hash_table_steal_extended (self->adopted, object, NULL, &destroy))
    destroy_adopted (object, destroy, NULL);
}

void
tc_sip_agent_close (TcSipAgent *self)
{
  self->on_request = NULL;
  g_hash_table_foreach_remove (self->adopted, destroy_adopted, NULL);
  tc_sip_agent_unref (self);
}

const TcSipAddress *
tc_sip_agent_get_address (TcSipAgent *self)
{
  return &self->address;
}

TcSipAddress
tc_sip_agent_get_address_for (TcSipAgent *self, const TcSipAddress *peer)
{
  TcSipAddress address = self->address;

  if (tc_sip_address_is_any (&address))
    tc_sip_address_find_local (&address, peer, NULL);

  address.transport = peer->transport;
  return address;
}

char *
tc_sip_agent_get_route (TcSipAgent *self, const TcSipAddress *peer)
{
  const TcSipAddress *next =
      self->tunnel != NULL ? tc_sip_tunnel_get_entrance (self->tunnel) : peer;

  return next != NULL ? tc_sip_address_to_uri (next, NULL) : NULL;
}

char *
tc_sip_agent_get_contact (TcSipAgent *self, const TcSipAddress *peer, const char *user)
{
  TcSipAddress address = tc_sip_agent_get_address_for (self, peer);

  return tc_sip_address_to_uri (&address, user);
}

void
tc_sip_agent_set_credentials (TcSipAgent *self, GStrv realms, const char *username,
                              const char *password)
{
  g_strfreev (self->identity.realms);
  self->identity.realms = g_strdupv (realms);
  tc_text_set (&self->identity.username, username);
  tc_text_set (&self->identity.password, password);
}

void
tc_sip_agent_set_route_set (TcSipAgent *self, const char *route_set)
{
  tc_text_set (&self->route_set, route_set);
}

gboolean
tc_sip_agent_is_connected (TcSipAgent *self, const TcSipAddress *peer)
{
  if (self->tunnel != NULL)
    return tc_sip_tunnel_get_entrance (self->tunnel) != NULL;

  return tc_sip_find_connection (self->stack->nta, peer) != NULL;
}
