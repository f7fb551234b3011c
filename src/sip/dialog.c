/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/dialog.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "sip/agent-private.h"
#include "sip/dialog-private.h"
#include "sip/trace-private.h"

#include <sofia-sip/auth_client.h>
#include <sofia-sip/msg_parser.h>
#include <sofia-sip/nta_stateless.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_tag.h>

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
  su_home_t *home; /* made at the first challenge */
  auth_client_t *authenticators;
  guint server_challenges;
  guint proxy_challenges;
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

  stop_retransmitting (transaction);

  g_clear_handle_id (&transaction->timer, g_source_remove);
  g_clear_pointer (&transaction->outgoing, nta_outgoing_destroy);
  g_clear_pointer (&transaction->home, su_home_unref);
  tc_sip_content_clear (&transaction->content);
  g_free (transaction->uri);
  g_free (transaction);
}

static void
complete (Transaction *transaction, const TcSipResult *result)
{
  TcSipDialog *dialog = transaction->dialog;
  TcSipResultFunc on_result = transaction->on_result;
  gpointer data = transaction->data;

  g_queue_remove (&dialog->transactions, transaction);
  transaction_free (transaction);
  if (on_result != NULL)
    on_result (dialog, result, data);
}

static void
fail (Transaction *transaction, gboolean timed_out)
{
  g_autofree char *peer = tc_sip_address_to_string (&transaction->dialog->next_hop);
  g_autofree char *failure = timed_out ? g_strdup_printf (_ ("No answer from %s."), peer)
                                       : g_strdup_printf (_ ("%s cannot be reached."), peer);

  complete (transaction, &(TcSipResult){ .failure = failure });
}

static gboolean
on_timeout (gpointer data)
{
  Transaction *transaction = data;

  transaction->timer = 0;
  fail (transaction, transaction->outgoing != NULL);
  return G_SOURCE_REMOVE;
}

static gboolean
is_own_realm (const TcSipAgent *agent, const char *realm)
{
  for (guint i = 0; agent->realms != NULL && agent->realms[i] != NULL; i++)
    if (g_ascii_strcasecmp (agent->realms[i], realm) == 0)
      return TRUE;

  return FALSE;
}

/* A copy of the first that we can answer. Basic would send the password itself, and an answer for
 * a foreign realm could be used to sign on there. */
static msg_auth_t *
choose_challenge (Transaction *transaction, const msg_auth_t *offered, char **out_objection)
{
  if (transaction->home == NULL)
    transaction->home = su_home_new (sizeof (su_home_t));

  for (; offered != NULL; offered = offered->au_next)
    {
      const char *quoted = msg_params_find (offered->au_params, "realm");
      const char *algorithm = msg_params_find (offered->au_params, "algorithm");
      const char *realm =
          quoted != NULL && *quoted == '"' ? msg_unquote_dup (transaction->home, quoted) : quoted;

      if (realm == NULL || g_ascii_strcasecmp (offered->au_scheme, "Digest") != 0
          || (algorithm != NULL && strcasestr (algorithm, "SHA") != NULL))
        continue;

      if (is_own_realm (transaction->dialog->agent, realm))
        return (msg_auth_t *) msg_header_dup_one (transaction->home,
                                                  (const msg_header_t *) offered);

      if (*out_objection == NULL)
        {
          g_autofree char *printable = tc_text_printable (realm);

          *out_objection =
              g_strdup_printf (_ ("The password was asked for by the realm “%s”, and not given. If "
                                  "that realm is yours, set realm in [account]."),
                               printable);
        }
    }

  return NULL;
}

/* A password is tried once for each challenger, and once more if the nonce had gone stale. */
static gboolean
answer_challenge (Transaction *transaction, const sip_t *sip, char **out_objection)
{
  const TcSipAgent *agent = transaction->dialog->agent;
  gboolean from_proxy = sip->sip_status->st_status == 407;
  const msg_auth_t *challenge = choose_challenge (
      transaction, from_proxy ? sip->sip_proxy_authenticate : sip->sip_www_authenticate,
      out_objection);
  guint *count = from_proxy ? &transaction->proxy_challenges : &transaction->server_challenges;
  const char *stale;

  if (challenge != NULL)
    g_clear_pointer (out_objection, g_free);
  if (!transaction->can_repeat || agent->password == NULL || challenge == NULL)
    return FALSE;

  stale = msg_params_find (challenge->au_params, "stale");
  if (++*count > (stale != NULL && strcasestr (stale, "true") != NULL ? 2 : 1))
    return FALSE;

  if (auc_challenge (&transaction->authenticators, transaction->home, challenge,
                     from_proxy ? sip_proxy_authorization_class : sip_authorization_class)
      < 0)
    return FALSE;
  auc_all_credentials (&transaction->authenticators, "Digest", NULL, agent->username,
                       agent->password);
  if (!auc_has_authorization (&transaction->authenticators))
    return FALSE;

  transmit (transaction, build_request (transaction, &transaction->content));
  return TRUE;
}

static void
acknowledge (TcSipDialog *self, const sip_t *response)
{
  g_autofree char *next_hop = tc_sip_agent_get_route (self->agent, &self->next_hop);
  g_autofree char *cseq = g_strdup_printf ("%u ACK", response->sip_cseq->cs_seq);
  const sip_contact_t *target = NULL;
  nta_outgoing_t *ack;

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
  tc_sip_agent_learn_address (dialog->agent, sip->sip_via);
  if ((status == 401 || status == 407) && answer_challenge (transaction, sip, &objection))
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
            &(TcSipResult){ .status = (guint) status, .message = response, .failure = objection });
  return 0;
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
  if (tc_sip_add_content (msg, content)
      && nta_msg_request_complete (msg, dialog->leg, tc_sip_method_to_sofia (transaction->method),
                                   NULL, target != NULL ? NULL : URL_STRING_MAKE (transaction->uri))
             == 0
      && (transaction->authenticators == NULL
          || auc_authorize (&transaction->authenticators, msg, sip_object (msg)) >= 0))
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
  if (msg != NULL)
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
  /* Only the answer to a challenge needs it again. */
  transaction->can_repeat = self->agent->password != NULL;
  if (transaction->can_repeat)
    tc_sip_content_append (&transaction->content, content);
  if (timeout_ms != TC_SIP_FULL_TIMEOUT)
    transaction->timer = g_timeout_add (timeout_ms, on_timeout, transaction);

  g_queue_push_tail (&self->transactions, transaction);
  transmit (transaction, build_request (transaction, content));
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
tc_sip_dialog_send_alone (TcSipAgent *agent, msg_t *msg, const TcSipAddress *next_hop,
                          TcSipResultFunc on_result, gpointer data)
{
  TcSipDialog *self = dialog_new (agent, next_hop);
  Transaction *transaction = g_new (Transaction, 1);

  *transaction = (Transaction){ self, TC_SIP_MESSAGE, .on_result = on_result, .data = data };
  g_queue_push_tail (&self->transactions, transaction);
  transmit (transaction, msg);
  return self;
}

TcSipDialog *
tc_sip_dialog_accept (TcSipAgent *agent, TcSipMessage *request, const TcSipAddress *next_hop)
{
  TcSipDialog *self = dialog_new (agent, next_hop);
  const sip_t *sip = request->sip;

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
