/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/agent.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <unistd.h>

#include "base/error.h"
#include "base/text.h"
#include "sip/agent-private.h"
#include "sip/root.h"

#include <sofia-sip/msg_addr.h>
#include <sofia-sip/nta_stateless.h>
#include <sofia-sip/nta_tport.h>
#include <sofia-sip/sip_status.h>

#include <sofia-sip/tport.h>
#include <sofia-sip/tport_tag.h>

#define MAX_MESSAGE_SIZE (256 * 1024)
#define MAX_DATAGRAM_SIZE 65535
#define MAX_CHAIN_LENGTH 8
#define BIND_ATTEMPTS 10
#define SEND_QUEUE_LENGTH 1000
#define RECEIVE_BUFFER_SIZE (4 * 1024 * 1024)

/* In sofia-sip 1.12, anything but 0 means TLS 1.0 alone. In 1.13 it is the set of versions that are
 * allowed besides TLS 1.3. */
#if SOFIA_HAS_TLS_VERSION_SET
#define TLS_VERSIONS TPTLS_VERSION_TLSv1_2
#else
#define TLS_VERSIONS 0
#endif

G_DEFINE_AUTOPTR_CLEANUP_FUNC (tport_t, tport_unref)

static void
read_source (TcSipMessage *request, const tport_t *transport)
{
  tc_sip_address_set_native (&request->source, msg_addrinfo (request->msg)->ai_addr);
  if (tport_is_stream (transport))
    request->source.transport = tport_has_tls (transport) ? TC_SIP_TLS : TC_SIP_TCP;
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
  read_source (request, transport);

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
  read_source (request, transport);
  self->on_request (request, self->data);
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
    {
      nta_incoming_t *transaction = nta_incoming_create (nta, NULL, msg, sip, TAG_END ());

      if (transaction != NULL)
        tc_sip_agent_dispatch (self, NULL, transaction);
    }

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
      NTATAG_CLIENT_RPORT (1), NTATAG_TLS_RPORT (1), NTATAG_SIPFLAGS (MSG_DO_EXTRACT_COPY),
      NTATAG_MAXSIZE (MAX_MESSAGE_SIZE),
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
                           TPTAG_QUEUESIZE (SEND_QUEUE_LENGTH), TAG_END ())
      < 0)
    return FALSE;

  learn_port (self, nta);
  return TRUE;
}

static TcSipAgent *
agent_new (TcSipRequestFunc on_request, gpointer data)
{
  TcSipAgent *self = g_rc_box_new (TcSipAgent);

  *self = (TcSipAgent){ .tls_folder = -1,
                        .on_request = on_request,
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

/* sofia-sip wants a folder with fixed names in it, and goes on looking for authorities there. So it
 * gets one by descriptor, which is then deleted and can never hold anything again. */
static gboolean
bind_tls (TcSipAgent *self, nta_agent_t *nta, const TcSipTlsFiles *files)
{
  g_autofree char *folder = g_dir_make_tmp ("tocsin-tls-XXXXXX", NULL);
  g_autofree char *host_port = tc_sip_address_to_string (&self->address);
  g_autofree char *url = g_strdup_printf ("sips:%s;transport=tls", host_port);
  g_autofree char *path = NULL;
  gboolean bound;

  self->tls_folder = folder != NULL ? open (folder, O_DIRECTORY | O_CLOEXEC) : -1;
  if (self->tls_folder < 0)
    return FALSE;

  path = g_strdup_printf ("/proc/self/fd/%d", self->tls_folder);
  bound =
      symlinkat (files->ca_file, self->tls_folder, "cafile.pem") == 0
      && (files->certificate_file == NULL
          || symlinkat (files->certificate_file, self->tls_folder, "agent.pem") == 0)
      && nta_agent_add_tport (nta, URL_STRING_MAKE (url), TPTAG_CERTIFICATE (path),
                              TPTAG_TLS_VERSION (TLS_VERSIONS),
                              TPTAG_TLS_VERIFY_POLICY (TPTLS_VERIFY_SUBJECTS_ALL),
                              TPTAG_TLS_VERIFY_DATE (1), TPTAG_TLS_VERIFY_DEPTH (MAX_CHAIN_LENGTH),
                              TPTAG_QUEUESIZE (SEND_QUEUE_LENGTH), TAG_END ())
             == 0;

  unlinkat (self->tls_folder, "cafile.pem", 0);
  unlinkat (self->tls_folder, "agent.pem", 0);
  rmdir (folder);
  return bound;
}

TcSipAgent *
tc_sip_agent_new_secure (const TcSipAddress *address, const TcSipTlsFiles *files, const char *name,
                         TcSipRequestFunc on_request, gpointer data, GError **error)
{
  TcSipAgent *self = agent_new (on_request, data);
  nta_agent_t *nta = create_stack (self);

  self->address = *address;
  self->address.port = 0;
  self->tls_name = g_strdup (name);
  if (nta != NULL && bind_tls (self, nta, files))
    {
      learn_port (self, nta);
      return start_serving (self, nta);
    }

  g_set_error (error, TC_ERROR, TC_ERROR_FAILED,
               _ ("TLS cannot be set up on %s. Check ca-file and certificate-file, and that "
                  "temporary files can be made."),
               address->host);
  g_clear_pointer (&nta, nta_agent_destroy);
  tc_sip_agent_unref (self);
  return NULL;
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
  if (self->tls_folder >= 0)
    close (self->tls_folder);
  g_free (self->tls_name);
  g_strfreev (self->realms);
  g_free (self->username);
  g_free (self->password);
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
  TcSipAddress address = self->seen_as.port != 0 ? self->seen_as : self->address;

  if (tc_sip_address_is_any (&address))
    tc_sip_address_find_local (&address, peer, NULL);

  address.transport = peer->transport;
  return address;
}

char *
tc_sip_agent_get_route (TcSipAgent *self, const TcSipAddress *peer)
{
  gboolean is_ipv6 = strchr (peer->host, ':') != NULL;

  if (self->tls_name == NULL)
    return tc_sip_address_to_uri (peer, NULL);

  return g_strdup_printf ("sips:%s:%u;transport=tls;maddr=%s%s%s", self->tls_name, peer->port,
                          is_ipv6 ? "[" : "", peer->host, is_ipv6 ? "]" : "");
}

/* RFC 3581. We have no server certificate, so requests can reach us over this connection only. */
void
tc_sip_agent_learn_address (TcSipAgent *self, const sip_via_t *via)
{
  TcSipAddress seen;
  guint64 port = 0;

  if (self->tls_name != NULL && via != NULL
      && tc_text_to_unsigned (via->v_rport, G_MAXUINT16, &port)
      && tc_sip_address_parse (&seen, via->v_received != NULL ? via->v_received : via->v_host,
                               (guint16) port))
    self->seen_as = seen;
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
  g_strfreev (self->realms);
  self->realms = g_strdupv (realms);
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
  const tport_t *transport = tport_by_name (nta_agent_tports (self->stack->nta), &name);

  return transport != NULL && tport_is_secondary (transport);
}
