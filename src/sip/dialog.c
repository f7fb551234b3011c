/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/dialog.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "sip/agent-private.h"
#include "sip/trace-private.h"

#include <sofia-sip/nta_stateless.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_tag.h>

/* RFC 3261 18.1.1 */
#define LARGEST_SAFE_DATAGRAM 1300
/* By now a request has been sent three times. */
#define TCP_FALLBACK_MS 2000
/* Kamailio's S-CSCF sends a challenge before it has stored it, so an answer can come too soon. */
#define SECOND_CHALLENGE_PAUSE_MS 300

struct _TcSipDialog
{
  TcSipAgent *agent;
  nta_leg_t *leg;
  char *call_id;
  TcSipAddress next_hop;
  GQueue transactions;
  nta_outgoing_t *last_invite;
  gpointer owner;
};

/* One request, through however many challenges. */
typedef struct
{
  TcSipDialog *dialog;
  TcSipMethod method;
  char *uri;
  TcSipContent content;
  gboolean can_repeat; /* it has kept its content */
  TcSipResultFunc on_result;
  gpointer data;

  nta_outgoing_t *outgoing;
  guint timer;
  guint fallback_timer;
  guint pause_timer;
  gboolean has_tried_tcp;
  TcSipAuthenticator *authenticator; /* made at the first challenge */
} Transaction;

static msg_t *build_request (Transaction *transaction, const TcSipContent *content);
static void transmit (Transaction *transaction, msg_t *msg);

/* sofia-sip goes on retransmitting a destroyed request for 32 seconds, and only a final response
 * stops it. So we send ourselves one. */
static void
stop_retransmitting (Transaction *transaction)
{
  msg_t *request;

  if (transaction->outgoing == NULL || nta_outgoing_status (transaction->outgoing) >= 200
      || transaction->method == TC_SIP_INVITE
      || transaction->dialog->next_hop.transport != TC_SIP_UDP)
    return;

  request = nta_outgoing_getrequest (transaction->outgoing);
  if (request != NULL && sip_object (request)->sip_via != NULL)
    nta_msg_treply (transaction->dialog->agent->stack->nta, msg_dup (request),
                    SIP_487_REQUEST_TERMINATED, TAG_END ());
  g_clear_pointer (&request, msg_destroy);
}

static void
transaction_free (gpointer data)
{
  Transaction *transaction = data;

  /* A copy that still waits for its connection must not arrive after we have given up. */
  if (transaction->has_tried_tcp && transaction->outgoing != NULL
      && nta_outgoing_status (transaction->outgoing) < 200)
    tc_sip_reset_connections (&transaction->dialog->next_hop);
  stop_retransmitting (transaction);

  g_clear_handle_id (&transaction->timer, g_source_remove);
  g_clear_pointer (&transaction->outgoing, nta_outgoing_destroy);
  g_clear_handle_id (&transaction->fallback_timer, g_source_remove);
  g_clear_handle_id (&transaction->pause_timer, g_source_remove);
  g_clear_pointer (&transaction->authenticator, tc_sip_authenticator_free);
  tc_sip_content_clear (&transaction->content);
  g_free (transaction->uri);
  g_free (transaction);
}

static void
complete (Transaction *transaction, TcSipResult result)
{
  TcSipDialog *dialog = transaction->dialog;
  TcSipResultFunc on_result = transaction->on_result;
  gpointer data = transaction->data;
  TcSipAddress next_hop = dialog->next_hop;

  result.next_hop = &next_hop;
  g_queue_remove (&dialog->transactions, transaction);
  transaction_free (transaction);
  if (on_result != NULL)
    on_result (dialog, &result, data);
}

static void
fail (Transaction *transaction, gboolean timed_out)
{
  const TcSipAgent *agent = transaction->dialog->agent;
  g_autofree char *peer = tc_sip_address_to_string (&transaction->dialog->next_hop);
  g_autoptr (GString) failure = g_string_new (NULL);

  g_string_printf (failure, timed_out ? _ ("No answer from %s.") : _ ("%s cannot be reached."),
                   peer);

  /* In TLS 1.3 a server refuses a client only after the handshake, by closing the connection. */
  if (agent->tunnel != NULL && !agent->has_been_answered)
    tc_text_append_item (failure, " ",
                         _ ("Its certificate is good, but it may want a client certificate that it "
                            "trusts, in certificate-file."));

  complete (transaction, (TcSipResult){ .failure = failure->str });
}

/* A peer that has sent a provisional response is at work, and gets the transaction's full time. */
static gboolean
on_timeout (gpointer data)
{
  Transaction *transaction = data;

  transaction->timer = 0;
  if (transaction->outgoing == NULL || nta_outgoing_status (transaction->outgoing) < 100)
    fail (transaction, transaction->outgoing != NULL);
  return G_SOURCE_REMOVE;
}

/* The copy has the same branch, so the peer takes it for a retransmission, and an answer over
 * either transport ends the one transaction. If TCP is refused, UDP carries on alone. */
static gboolean
on_fallback_due (gpointer data)
{
  Transaction *transaction = data;
  TcSipAddress peer = transaction->dialog->next_hop;
  g_autofree char *uri = NULL;
  msg_t *request;

  transaction->fallback_timer = 0;
  if (nta_outgoing_status (transaction->outgoing) >= 100)
    return G_SOURCE_REMOVE;

  peer.transport = TC_SIP_TCP;
  uri = tc_sip_address_to_uri (&peer, NULL);
  request = nta_outgoing_getrequest (transaction->outgoing);
  transaction->has_tried_tcp = TRUE;
  nta_msg_tsend (transaction->dialog->agent->stack->nta, msg_dup (request), URL_STRING_MAKE (uri),
                 NTATAG_USER_VIA (1), TAG_END ());
  msg_destroy (request);
  return G_SOURCE_REMOVE;
}

/* Some paths drop the fragments of a large datagram. */
static void
schedule_fallback (Transaction *transaction)
{
  msg_t *request;

  g_clear_handle_id (&transaction->fallback_timer, g_source_remove);
  if (transaction->outgoing == NULL || transaction->dialog->next_hop.transport != TC_SIP_UDP)
    return;

  request = nta_outgoing_getrequest (transaction->outgoing);
  if (msg_size (request) > LARGEST_SAFE_DATAGRAM)
    transaction->fallback_timer = g_timeout_add (transaction->has_tried_tcp ? 0 : TCP_FALLBACK_MS,
                                                 on_fallback_due, transaction);
  msg_destroy (request);
}

/* Whether @response shows that a REGISTER is about to bind an address that is not ours. */
static gboolean
has_wrong_contact (Transaction *transaction, TcSipMessage *response)
{
  msg_t *request = nta_outgoing_getrequest (transaction->outgoing);
  const sip_contact_t *contact = sip_object (request)->sip_contact;
  TcSipAddress seen_as, named;
  gboolean is_wrong =
      transaction->method == TC_SIP_REGISTER && contact != NULL && contact->m_expires == NULL
      && tc_sip_message_get_seen_as (response, &seen_as)
      && tc_sip_address_parse_uri (&named, url_as_string (msg_home (request), contact->m_url))
      && named.transport == seen_as.transport && !tc_sip_address_equal (&named, &seen_as);

  msg_destroy (request);
  return is_wrong;
}

static gboolean
send_answer (gpointer data)
{
  Transaction *transaction = data;

  transaction->pause_timer = 0;
  transmit (transaction, build_request (transaction, &transaction->content));
  schedule_fallback (transaction);
  return G_SOURCE_REMOVE;
}

static gboolean
answer_challenge (Transaction *transaction, TcSipMessage *response, char **out_objection)
{
  gboolean is_first = transaction->authenticator == NULL;

  if (has_wrong_contact (transaction, response))
    {
      *out_objection = g_strdup (_ ("The address at which the proxy sees this desk has changed."));
      return FALSE;
    }

  if (is_first)
    transaction->authenticator = tc_sip_authenticator_new ();

  if (!tc_sip_authenticator_take_challenge (transaction->authenticator,
                                            &transaction->dialog->agent->identity, response->sip,
                                            out_objection)
      || !transaction->can_repeat)
    return FALSE;

  if (is_first || transaction->method != TC_SIP_REGISTER)
    send_answer (transaction);
  else
    transaction->pause_timer = g_timeout_add (SECOND_CHALLENGE_PAUSE_MS, send_answer, transaction);

  return TRUE;
}

static void
acknowledge (TcSipDialog *self, const sip_t *response)
{
  g_autofree char *next_hop = tc_sip_agent_get_route (self->agent, &self->next_hop);
  g_autofree char *cseq = g_strdup_printf ("%u ACK", response->sip_cseq->cs_seq);
  const sip_contact_t *target = NULL;
  nta_outgoing_t *ack;

  if (next_hop == NULL)
    return;

  nta_leg_get_route (self->leg, NULL, &target);
  ack =
      nta_outgoing_tcreate (self->leg, NULL, NULL, URL_STRING_MAKE (next_hop), SIP_METHOD_ACK,
                            target != NULL ? NULL : (const url_string_t *) response->sip_to->a_url,
                            SIPTAG_CSEQ_STR (cseq), TAG_END ());
  tc_sip_trace_add_request (ack);
  g_clear_pointer (&ack, nta_outgoing_destroy);
}

/* A 2xx may be repeated, and then wants its ACK again. */
static int
on_repeated_response (void *data, nta_outgoing_t *outgoing, const sip_t *sip)
{
  if (sip != NULL && sip->sip_status->st_status / 100 == 2)
    acknowledge (data, sip);

  return 0;
}

static void
keep_invite (TcSipDialog *self, Transaction *transaction)
{
  g_clear_pointer (&self->last_invite, nta_outgoing_destroy);
  self->last_invite = g_steal_pointer (&transaction->outgoing);
  nta_outgoing_bind (self->last_invite, on_repeated_response, self);
}

static int
on_response (void *data, nta_outgoing_t *outgoing, const sip_t *sip)
{
  Transaction *transaction = data;
  TcSipDialog *dialog = transaction->dialog;
  g_autoptr (TcSipMessage) response = NULL;
  g_autofree char *objection = NULL;
  int status = nta_outgoing_status (outgoing);

  if (status < 200)
    return 0;

  if (sip == NULL || nta_sip_is_internal (sip))
    {
      fail (transaction, status == 408);
      return 0;
    }

  response = tc_sip_message_new (dialog->agent->stack, nta_outgoing_getresponse (outgoing));
  dialog->agent->has_been_answered = TRUE;
  if ((status == 401 || status == 407) && answer_challenge (transaction, response, &objection))
    return 0;

  if (status < 300
      && (transaction->method == TC_SIP_SUBSCRIBE || transaction->method == TC_SIP_INVITE)
      && nta_leg_get_rtag (dialog->leg) == NULL && sip->sip_to->a_tag != NULL)
    {
      nta_leg_rtag (dialog->leg, sip->sip_to->a_tag);
      nta_leg_client_route (dialog->leg, sip->sip_record_route, sip->sip_contact);
    }

  if (status < 300 && transaction->method == TC_SIP_INVITE)
    {
      acknowledge (dialog, sip);
      keep_invite (dialog, transaction);
    }

  complete (transaction,
            (TcSipResult){ .status = (guint) status, .message = response, .failure = objection });
  return 0;
}

static gboolean
add_route_set (const Transaction *transaction, msg_t *msg)
{
  const TcSipDialog *dialog = transaction->dialog;

  return dialog->agent->route_set == NULL || transaction->method == TC_SIP_REGISTER
         || nta_leg_get_rtag (dialog->leg) != NULL
         || sip_add_make (msg, sip_object (msg), sip_route_class, dialog->agent->route_set) >= 0;
}

static msg_t *
build_request (Transaction *transaction, const TcSipContent *content)
{
  const TcSipDialog *dialog = transaction->dialog;
  const sip_contact_t *target = NULL;
  msg_t *msg;

  if (dialog->leg == NULL)
    return NULL;

  msg = nta_msg_create (dialog->agent->stack->nta, 0);
  nta_leg_get_route (dialog->leg, NULL, &target);
  if (tc_sip_add_content (msg, content) && add_route_set (transaction, msg)
      && nta_msg_request_complete (msg, dialog->leg, tc_sip_method_to_sofia (transaction->method),
                                   NULL, target != NULL ? NULL : URL_STRING_MAKE (transaction->uri))
             == 0
      && tc_sip_authenticator_sign (transaction->authenticator, &dialog->agent->identity, msg))
    return msg;

  msg_destroy (msg);
  return NULL;
}

/* Takes @msg, which is NULL if it could not be made. */
static void
transmit (Transaction *transaction, msg_t *msg)
{
  const TcSipDialog *dialog = transaction->dialog;
  g_autofree char *next_hop = tc_sip_agent_get_route (dialog->agent, &dialog->next_hop);

  g_clear_pointer (&transaction->outgoing, nta_outgoing_destroy);
  if (msg != NULL && next_hop != NULL)
    transaction->outgoing =
        nta_outgoing_mcreate (dialog->agent->stack->nta, on_response, transaction,
                              URL_STRING_MAKE (next_hop), msg, TAG_END ());

  tc_sip_trace_add_request (transaction->outgoing);
  if (transaction->outgoing == NULL)
    {
      g_clear_pointer (&msg, msg_destroy);
      g_clear_handle_id (&transaction->timer, g_source_remove);
      transaction->timer = g_idle_add (on_timeout, transaction);
    }
}

void
tc_sip_dialog_send (TcSipDialog *self, TcSipMethod method, const char *uri,
                    const TcSipContent *content, guint timeout_ms, TcSipResultFunc on_result,
                    gpointer data)
{
  Transaction *transaction = g_new (Transaction, 1);

  *transaction = (Transaction){
    .dialog = self,
    .method = method,
    .uri = g_strdup (uri),
    .on_result = on_result,
    .data = data,
  };
  /* The content is needed again only to answer a challenge. */
  transaction->can_repeat = self->agent->identity.password != NULL;
  if (transaction->can_repeat)
    tc_sip_content_append (&transaction->content, content);
  if (timeout_ms != TC_SIP_FULL_TIMEOUT)
    transaction->timer = g_timeout_add (timeout_ms, on_timeout, transaction);

  g_queue_push_tail (&self->transactions, transaction);
  transmit (transaction, build_request (transaction, content));
  schedule_fallback (transaction);
}

static int
on_request (void *data, nta_leg_t *leg, nta_incoming_t *transaction, const sip_t *sip)
{
  TcSipDialog *self = data;

  return tc_sip_agent_dispatch (self->agent, self, transaction);
}

static TcSipDialog *
dialog_new (TcSipAgent *agent, const TcSipAddress *next_hop)
{
  TcSipDialog *self = g_new0 (TcSipDialog, 1);

  self->agent = tc_sip_agent_ref (agent);
  self->next_hop = *next_hop;
  return self;
}

TcSipDialog *
tc_sip_dialog_new (TcSipAgent *agent, const char *from, const char *to,
                   const TcSipAddress *next_hop)
{
  TcSipDialog *self = dialog_new (agent, next_hop);
  g_autofree char *from_header = g_strconcat ("<", from, ">", NULL);
  g_autofree char *to_header = g_strconcat ("<", to, ">", NULL);

  self->call_id = g_uuid_string_random ();
  self->leg =
      nta_leg_tcreate (agent->stack->nta, on_request, self, SIPTAG_FROM_STR (from_header),
                       SIPTAG_TO_STR (to_header), SIPTAG_CALL_ID_STR (self->call_id), TAG_END ());
  if (self->leg != NULL)
    nta_leg_tag (self->leg, NULL);

  return self;
}

TcSipDialog *
tc_sip_dialog_accept (TcSipAgent *agent, TcSipMessage *request, const TcSipAddress *next_hop)
{
  TcSipDialog *self = dialog_new (agent, next_hop);
  const sip_t *sip = request->sip;

  tc_sip_message_begin_transaction (request);
  self->call_id = g_strdup (sip->sip_call_id->i_id);
  self->leg = nta_leg_tcreate (agent->stack->nta, on_request, self, SIPTAG_FROM (sip->sip_to),
                               SIPTAG_TO (sip->sip_from), SIPTAG_CALL_ID (sip->sip_call_id),
                               NTATAG_REMOTE_CSEQ (sip->sip_cseq->cs_seq), TAG_END ());
  if (self->leg != NULL)
    {
      nta_leg_tag (self->leg, nta_incoming_gettag (request->transaction));
      nta_leg_server_route (self->leg, sip->sip_record_route, sip->sip_contact);
    }

  return self;
}

void
tc_sip_dialog_free (TcSipDialog *self)
{
  g_queue_clear_full (&self->transactions, transaction_free);
  g_clear_pointer (&self->last_invite, nta_outgoing_destroy);
  g_clear_pointer (&self->leg, nta_leg_destroy);
  tc_sip_agent_unref (self->agent);
  g_free (self->call_id);
  g_free (self);
}

TcSipAddress
tc_sip_dialog_get_local_address (TcSipDialog *self)
{
  return tc_sip_agent_get_address_for (self->agent, &self->next_hop);
}

const char *
tc_sip_dialog_get_call_id (TcSipDialog *self)
{
  return self->call_id;
}

void
tc_sip_dialog_cancel (TcSipDialog *self)
{
  for (GList *l = self->transactions.head; l != NULL; l = l->next)
    {
      const Transaction *transaction = l->data;

      if (transaction->method == TC_SIP_INVITE && transaction->outgoing != NULL)
        nta_outgoing_cancel (transaction->outgoing);
    }
}

static void
on_last_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  tc_sip_agent_free_adopted (dialog->agent, dialog);
}

void
tc_sip_dialog_send_last (TcSipDialog *self, TcSipMethod method, const char *uri,
                         const TcSipContent *content)
{
  g_queue_clear_full (&self->transactions, transaction_free);
  tc_sip_agent_adopt (self->agent, self, (GDestroyNotify) tc_sip_dialog_free);
  self->owner = NULL;
  tc_sip_dialog_send (self, method, uri, content, TC_SIP_FULL_TIMEOUT, on_last_result, NULL);
}

gboolean
tc_sip_dialog_is_busy (TcSipDialog *self)
{
  return self->transactions.length > 0;
}

void
tc_sip_dialog_set_owner (TcSipDialog *self, gpointer owner)
{
  self->owner = owner;
}

gpointer
tc_sip_dialog_get_owner (TcSipDialog *self)
{
  return self->owner;
}
