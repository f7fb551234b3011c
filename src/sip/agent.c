/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/agent.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "sip/dialog.h"
#include "sip/private.h"

#include <sofia-sip/msg_addr.h>
#include <sofia-sip/nta_tport.h>
#include <sofia-sip/su_glib.h>
#include <sofia-sip/su_log.h>
#include <sofia-sip/tport.h>
#include <sofia-sip/tport_tag.h>

#define MAX_MESSAGE_SIZE (256 * 1024)
#define MAX_DATAGRAM_SIZE 65535
#define BIND_ATTEMPTS 10
#define SEND_QUEUE_LENGTH 1000
#define RECEIVE_BUFFER_SIZE (4 * 1024 * 1024)

G_GNUC_PRINTF (2, 0) static void on_stack_log (void *stream, const char *format, va_list args)
{
  g_logv ("sofia-sip", G_LOG_LEVEL_DEBUG, format, args);
}

/* One root for the life of the process: taking it down while GTK's main loop winds up crashes. */
static su_root_t *
get_root (void)
{
  static su_root_t *root;

  if (root == NULL)
    {
      su_init ();
      su_log_redirect (NULL, on_stack_log, NULL);
      root = su_glib_root_create (NULL);
      g_source_attach (su_glib_root_gsource (root), NULL);
    }

  return root;
}

static void
read_source (TcSipAgent *self, TcSipMessage *request)
{
  const su_addrinfo_t *info = msg_addrinfo (request->msg);
  g_autoptr (GSocketAddress) address =
      g_socket_address_new_from_native (info->ai_addr, info->ai_addrlen);
  tport_t *transport = nta_incoming_transport (self->nta, request->transaction, NULL);

  if (G_IS_INET_SOCKET_ADDRESS (address))
    {
      tc_sip_address_set_host (&request->source,
                               g_inet_socket_address_get_address (G_INET_SOCKET_ADDRESS (address)));
      request->source.port = g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (address));
    }

  if (tport_is_stream (transport))
    request->source.transport = tport_has_tls (transport) ? TC_SIP_TLS : TC_SIP_TCP;
  tport_unref (transport);
}

int
tc_sip_agent_dispatch (TcSipAgent *self, TcSipDialog *dialog, nta_incoming_t *transaction)
{
  g_autoptr (TcSipMessage) request = NULL;

  if (nta_incoming_method (transaction) == sip_method_ack)
    {
      nta_incoming_destroy (transaction);
      return 0;
    }
  if (self->on_request == NULL)
    return 503;

  request = tc_sip_message_new (self, nta_incoming_getrequest (transaction));
  request->transaction = transaction;
  request->dialog = dialog;
  read_source (self, request);

  if (nta_incoming_gettag (transaction) == NULL)
    nta_incoming_tag (transaction, NULL);

  self->on_request (request, self->data);
  request->dialog = NULL;
  return 0;
}

static int
on_request_outside_dialog (void *data, nta_leg_t *leg, nta_incoming_t *transaction,
                           const sip_t *sip)
{
  return tc_sip_agent_dispatch (data, NULL, transaction);
}

static nta_agent_t *
create_stack (su_root_t *root)
{
  /* sofia-sip's way to say "no transport yet". */
  const url_string_t *no_transport =
      (const url_string_t *) -1; /* NOLINT(performance-no-int-to-ptr) */

  return nta_agent_create (
      root, no_transport, NULL, NULL, NTATAG_UA (1), NTATAG_MERGE_482 (1), NTATAG_CLIENT_RPORT (1),
      NTATAG_SIPFLAGS (MSG_DO_EXTRACT_COPY), NTATAG_MAXSIZE (MAX_MESSAGE_SIZE),
      /* An alert with a position is over 1,300 bytes, and a UDP peer may not speak TCP. */
      NTATAG_UDP_MTU (MAX_DATAGRAM_SIZE),
      /* A garbled header that we do not need must not cost an alert. */
      NTATAG_BAD_REQ_MASK (sip_mask_request), NTATAG_BAD_RESP_MASK (sip_mask_response), TAG_END ());
}

/* One at a time: sofia-sip 1.12.11 crashes on "transport=udp,tcp". Fills in a port of 0. */
static gboolean
bind_transport (TcSipAgent *self, TcSipTransport transport)
{
  g_autofree char *url = NULL;
  guint64 port = TC_SIP_DEFAULT_PORT;

  self->address.transport = transport;
  url = tc_sip_address_to_uri (&self->address, NULL);
  if (nta_agent_add_tport (self->nta, URL_STRING_MAKE (url), TPTAG_UDP_RMEM (RECEIVE_BUFFER_SIZE),
                           TPTAG_QUEUESIZE (SEND_QUEUE_LENGTH), TAG_END ())
      < 0)
    return FALSE;

  tc_text_to_unsigned (nta_agent_via (self->nta)->v_port, G_MAXUINT16, &port);
  self->address.port = (guint16) port;
  return TRUE;
}

TcSipAgent *
tc_sip_agent_new (const TcSipAddress *address, TcSipRequestFunc on_request, gpointer data,
                  GError **error)
{
  TcSipAgent *self = g_rc_box_new0 (TcSipAgent);
  g_autofree char *text = tc_sip_address_to_string (address);
  int cause = 0;

  self->root = get_root ();
  self->on_request = on_request;
  self->data = data;

  /* The port that the kernel picks for TCP may be taken for UDP. */
  for (guint attempts = address->port == 0 ? BIND_ATTEMPTS : 1; attempts > 0; attempts--)
    {
      self->address = *address;
      self->nta = create_stack (self->root);
      if (self->nta != NULL && bind_transport (self, TC_SIP_TCP)
          && bind_transport (self, TC_SIP_UDP))
        {
          self->default_leg = nta_leg_tcreate (self->nta, on_request_outside_dialog, self,
                                               NTATAG_NO_DIALOG (1), TAG_END ());
          return self;
        }

      cause = errno;
      g_clear_pointer (&self->nta, nta_agent_destroy);
    }

  g_set_error (error, TC_ERROR, TC_ERROR_FAILED, _ ("Cannot listen on %s: %s."), text,
               g_strerror (cause));
  g_rc_box_release (self);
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

  nta_leg_destroy (self->default_leg);
  nta_agent_destroy (self->nta);
  g_free (self->username);
  g_free (self->password);
}

void
tc_sip_agent_unref (TcSipAgent *self)
{
  g_rc_box_release_full (self, agent_clear);
}

void
tc_sip_agent_close (TcSipAgent *self)
{
  self->on_request = NULL;
  g_queue_clear_full (&self->last_words, (GDestroyNotify) tc_sip_dialog_free);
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
tc_sip_agent_get_contact (TcSipAgent *self, const TcSipAddress *peer, const char *user)
{
  TcSipAddress address = tc_sip_agent_get_address_for (self, peer);

  return tc_sip_address_to_uri (&address, user);
}

void
tc_sip_agent_set_credentials (TcSipAgent *self, const char *username, const char *password)
{
  tc_text_set (&self->username, username);
  tc_text_set (&self->password, password);
}

gboolean
tc_sip_agent_is_connected (TcSipAgent *self, const TcSipAddress *peer)
{
  g_autofree char *port = g_strdup_printf ("%u", peer->port);
  tp_name_t name = {
    .tpn_proto = "tcp", .tpn_canon = peer->host, .tpn_host = peer->host, .tpn_port = port
  };
  const tport_t *transport = tport_by_name (nta_agent_tports (self->nta), &name);

  return transport != NULL && tport_is_secondary (transport);
}
