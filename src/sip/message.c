/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/message.h"

#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_extra.h>
#include <sofia-sip/sip_status.h>

#include "base/mime.h"
#include "base/text.h"
#include "sip/dump.h"
#include "sip/message-private.h"
#include "sip/trace-private.h"

/* What the stack holds for a transaction, besides its request. */
#define TRANSACTION_SIZE ((gsize) 13 * 1024)

static const sip_method_t sofia_methods[] = {
  [TC_SIP_OTHER_METHOD] = sip_method_unknown,
  [TC_SIP_REGISTER] = sip_method_register,
  [TC_SIP_OPTIONS] = sip_method_options,
  [TC_SIP_MESSAGE] = sip_method_message,
  [TC_SIP_SUBSCRIBE] = sip_method_subscribe,
  [TC_SIP_NOTIFY] = sip_method_notify,
  [TC_SIP_PUBLISH] = sip_method_publish,
  [TC_SIP_INVITE] = sip_method_invite,
  [TC_SIP_ACK] = sip_method_ack,
  [TC_SIP_BYE] = sip_method_bye,
  [TC_SIP_INFO] = sip_method_info,
  [TC_SIP_UPDATE] = sip_method_update,
};

sip_method_t
tc_sip_method_to_sofia (TcSipMethod method)
{
  return sofia_methods[method];
}

TcSipMessage *
tc_sip_message_new (TcSipStack *stack, msg_t *msg)
{
  TcSipMessage *self = g_rc_box_new0 (TcSipMessage);

  self->stack = tc_sip_stack_ref (stack);
  self->msg = msg;
  self->sip = sip_object (msg);
  self->body = tc_sip_read_body (msg);
  tc_sip_trace_add (TC_SIP_RECEIVED, msg);

  return self;
}

TcSipMessage *
tc_sip_message_ref (TcSipMessage *self)
{
  return g_rc_box_acquire (self);
}

static void
message_clear (gpointer data)
{
  TcSipMessage *self = data;

  /* A request that is left unanswered gets the 500 that the stack gives to its own. */
  if (self->udp_transaction != NULL)
    tc_sip_message_reply (self, 500, NULL);

  g_clear_pointer (&self->transaction, nta_incoming_destroy);
  msg_destroy (self->msg);
  g_bytes_unref (self->body);
  tc_sip_stack_unref (self->stack);
}

void
tc_sip_message_unref (TcSipMessage *self)
{
  g_rc_box_release_full (self, message_clear);
}

static su_home_t *
get_home (TcSipMessage *self)
{
  return msg_home (self->msg);
}

TcSipMethod
tc_sip_message_get_method (TcSipMessage *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sofia_methods); i++)
    if (sofia_methods[i] == self->sip->sip_cseq->cs_method)
      return (TcSipMethod) i;

  return TC_SIP_OTHER_METHOD;
}

const char *
tc_sip_message_get_from (TcSipMessage *self)
{
  return url_as_string (get_home (self), self->sip->sip_from->a_url);
}

const char *
tc_sip_message_get_to (TcSipMessage *self)
{
  return url_as_string (get_home (self), self->sip->sip_to->a_url);
}

const char *
tc_sip_message_get_call_id (TcSipMessage *self)
{
  return self->sip->sip_call_id->i_id;
}

const char *
tc_sip_message_get_event (TcSipMessage *self)
{
  return self->sip->sip_event != NULL ? self->sip->sip_event->o_type : NULL;
}

const char *
tc_sip_message_get_content_type (TcSipMessage *self)
{
  return tc_sip_message_get_header (self, "Content-Type");
}

GBytes *
tc_sip_message_get_body (TcSipMessage *self)
{
  return g_bytes_get_size (self->body) > 0 ? self->body : NULL;
}

GBytes *
tc_sip_message_find_part (TcSipMessage *self, const char *type)
{
  return tc_mime_find (tc_sip_message_get_content_type (self), tc_sip_message_get_body (self),
                       type);
}

const char *
tc_sip_message_get_header (TcSipMessage *self, const char *name)
{
  return tc_sip_get_header (self->msg, name);
}

/* Moves a list of the message's strings into the message's own memory. */
static const char *const *
keep_list (TcSipMessage *self, const GPtrArray *strings)
{
  const char **list = su_zalloc (get_home (self), (isize_t) ((strings->len + 1) * sizeof (char *)));

  for (guint i = 0; i < strings->len; i++)
    list[i] = strings->pdata[i];

  return list;
}

const char *const *
tc_sip_message_get_headers (TcSipMessage *self, const char *name)
{
  g_autoptr (GPtrArray) values = g_ptr_array_new ();

  for (const msg_header_t *header = tc_sip_find_header (self->msg, NULL, name); header != NULL;
       header = tc_sip_find_header (self->msg, header, name))
    g_ptr_array_add (values, (gpointer) tc_sip_get_header_value (self->msg, header));

  return keep_list (self, values);
}

static gint64
parse_seconds (const char *text)
{
  if (text == NULL || !g_ascii_isdigit (*text))
    return -1;

  return (gint64) MIN (g_ascii_strtoull (text, NULL, 10), G_MAXUINT32);
}

gint64
tc_sip_message_get_seconds (TcSipMessage *self, const char *name)
{
  return parse_seconds (tc_sip_message_get_header (self, name));
}

const char *
tc_sip_message_get_parameter (TcSipMessage *self, const char *header, const char *name)
{
  const msg_header_t *found = tc_sip_find_header (self->msg, NULL, header);

  return found != NULL ? msg_header_find_param (found->sh_common, name) : NULL;
}

const char *const *
tc_sip_message_get_asserted (TcSipMessage *self)
{
  g_autoptr (GPtrArray) uris = g_ptr_array_new ();

  for (const char *const *value = tc_sip_message_get_headers (self, "P-Asserted-Identity");
       *value != NULL; value++)
    for (const sip_p_asserted_identity_t *identity =
             sip_p_asserted_identity_make (get_home (self), *value);
         identity != NULL; identity = identity->paid_next)
      g_ptr_array_add (uris, url_as_string (get_home (self), identity->paid_url));

  return keep_list (self, uris);
}

gboolean
tc_sip_message_get_contact (TcSipMessage *self, guint index, TcSipContact *out_contact)
{
  const sip_contact_t *contact = self->sip->sip_contact;

  for (; contact != NULL && index > 0; index--)
    contact = contact->m_next;
  if (contact == NULL)
    return FALSE;

  *out_contact = (TcSipContact){
    .uri = url_as_string (get_home (self), contact->m_url),
    .instance = msg_params_find (contact->m_params, "+sip.instance"),
    .expires = contact->m_expires != NULL ? parse_seconds (contact->m_expires)
                                          : tc_sip_message_get_seconds (self, "Expires"),
  };
  return TRUE;
}

GBytes *
tc_sip_message_dump (TcSipMessage *self)
{
  return tc_sip_dump (self->msg);
}

gboolean
tc_sip_message_lists (TcSipMessage *self, const char *header, const char *token)
{
  for (const char *const *value = tc_sip_message_get_headers (self, header); *value != NULL;
       value++)
    {
      g_auto (GStrv) items = g_strsplit (*value, ",", -1);

      for (guint i = 0; items[i] != NULL; i++)
        if (g_ascii_strcasecmp (g_strstrip (items[i]), token) == 0)
          return TRUE;
    }

  return FALSE;
}

gboolean
tc_sip_message_get_seen_as (TcSipMessage *self, TcSipAddress *out_address)
{
  const sip_via_t *via = self->sip->sip_via;
  guint64 port = TC_SIP_DEFAULT_PORT;

  if (via == NULL || (via->v_received == NULL && tc_text_is_empty (via->v_rport)))
    return FALSE;
  if (!tc_text_to_unsigned (via->v_rport, G_MAXUINT16, &port))
    tc_text_to_unsigned (via->v_port, G_MAXUINT16, &port);

  return port != 0
         && tc_sip_address_parse (
             out_address, via->v_received != NULL ? via->v_received : via->v_host, (guint16) port)
         && tc_sip_address_is_numeric (out_address)
         && tc_sip_transport_parse (sip_via_transport (via), &out_address->transport);
}

const TcSipAddress *
tc_sip_message_get_source (TcSipMessage *self)
{
  return &self->source;
}

TcSipQueue
tc_sip_message_inspect_queue (TcSipMessage *self)
{
  return tc_sip_inspect_queue (self->stack->udp_socket);
}

TcSipAddress
tc_sip_message_get_return_address (TcSipMessage *self)
{
  TcSipAddress address = self->source;
  guint64 port = TC_SIP_DEFAULT_PORT;

  tc_text_to_unsigned (self->sip->sip_via->v_port, G_MAXUINT16, &port);
  address.port = (guint16) port;
  return address;
}

gboolean
tc_sip_message_claims_dialog (TcSipMessage *self)
{
  return self->sip->sip_to->a_tag != NULL;
}

TcSipDialog *
tc_sip_message_get_dialog (TcSipMessage *self)
{
  return self->dialog;
}

void
tc_sip_message_begin_transaction (TcSipMessage *self)
{
  if (g_steal_pointer (&self->transport) == NULL)
    return;

  self->transaction = nta_incoming_create (self->stack->nta, NULL, msg_ref_create (self->msg),
                                           self->sip, TAG_END ());
  if (self->transaction != NULL && nta_incoming_gettag (self->transaction) == NULL)
    nta_incoming_tag (self->transaction, NULL);
}

static void
reply_in_transaction (TcSipMessage *self, guint status, const TcSipContent *content)
{
  msg_t *response;

  tc_sip_message_begin_transaction (self);
  if (self->transaction == NULL || nta_incoming_status (self->transaction) >= 200)
    return;

  response = nta_incoming_create_response (self->transaction, (int) status,
                                           sip_status_phrase ((int) status));
  if (response == NULL)
    return;

  if (!tc_sip_add_content (response, content))
    g_debug ("A header of a %u response was left out", status);

  /* Completing the response is what adds the To tag. */
  nta_incoming_complete_response (self->transaction, response, 0, NULL, TAG_END ());
  tc_sip_trace_add (TC_SIP_SENT, response);
  nta_incoming_mreply (self->transaction, response);
}

static void
reply_over_udp (TcSipMessage *self, gboolean is_granted, guint status, const TcSipContent *content)
{
  TcSipServerTransaction *entry = g_steal_pointer (&self->udp_transaction);

  if (is_granted
      || tc_sip_stack_may_keep_refusal (self->stack, tc_sip_server_transaction_get_size (entry)))
    tc_sip_server_transactions_respond (self->stack->transactions, entry, self->msg, status,
                                        content);
  else
    tc_sip_server_transactions_respond_once (self->stack->transactions, entry, self->msg, status,
                                             content);
}

void
tc_sip_message_reply (TcSipMessage *self, guint status, const TcSipContent *content)
{
  TcSipStack *stack = self->stack;
  gboolean is_granted;

  g_return_if_fail (self->sip->sip_request != NULL && status >= 200);

  /* A 200 to OPTIONS grants nothing, and anybody may get one. */
  is_granted = status < 300 && self->sip->sip_request->rq_method != sip_method_options;

  if (self->udp_transaction != NULL)
    reply_over_udp (self, is_granted, status, content);
  else if (self->transport != NULL && !is_granted
           && !tc_sip_stack_may_keep_refusal (stack, msg_size (self->msg) + TRANSACTION_SIZE))
    tc_sip_server_transactions_respond_statelessly (
        stack->transactions, self->msg, g_steal_pointer (&self->transport), status, content);
  else
    reply_in_transaction (self, status, content);

  if (self->source.transport == TC_SIP_TCP)
    (is_granted ? tc_sip_acceptor_note_granted : tc_sip_acceptor_note_refused) (stack->acceptor,
                                                                                &self->source);
}

static gboolean
is_supported (const char *extension)
{
  return g_ascii_strcasecmp (extension, "timer") == 0
         || g_ascii_strcasecmp (extension, "resource-priority") == 0;
}

gboolean
tc_sip_message_refuse_extensions (TcSipMessage *self)
{
  g_auto (TcSipContent) content = { NULL };

  for (const sip_require_t *header = self->sip->sip_require; header != NULL;
       header = header->k_next)
    for (const msg_param_t *item = header->k_items; item != NULL && *item != NULL; item++)
      if (!is_supported (*item))
        tc_sip_content_add_header (&content, "Unsupported", "%s", *item);

  if (content.headers != NULL)
    tc_sip_message_reply (self, 420, &content);
  return content.headers != NULL;
}
