/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/address.h"
#include "sip/content.h"
#include "sip/sockets.h"

/* Reads the SIP messages that have arrived, and answers those that are requests. */

typedef enum
{
  TC_SIP_OTHER_METHOD,
  TC_SIP_REGISTER,
  TC_SIP_OPTIONS,
  TC_SIP_MESSAGE,
  TC_SIP_SUBSCRIBE,
  TC_SIP_NOTIFY,
  TC_SIP_PUBLISH,
  TC_SIP_INVITE,
  TC_SIP_ACK,
  TC_SIP_BYE,
  TC_SIP_INFO,
  TC_SIP_UPDATE,
} TcSipMethod;

static inline gboolean
tc_sip_method_is_for_calls (TcSipMethod method)
{
  return method >= TC_SIP_INVITE;
}

typedef struct _TcSipDialog TcSipDialog;

/* A request or a response that has arrived. What its getters return as const lives as long as it
 * does, and is NULL if the message lacks it. */
typedef struct _TcSipMessage TcSipMessage;

typedef struct
{
  const char *uri;
  const char *instance; /* +sip.instance, or NULL */
  gint64 expires;       /* its own, else the Expires header's, else -1 */
} TcSipContact;

TcSipMessage *tc_sip_message_ref (TcSipMessage *self);

/* A request that is dropped unanswered gets a 500. */
void tc_sip_message_unref (TcSipMessage *self);

TcSipMethod tc_sip_message_get_method (TcSipMessage *self);
const char *tc_sip_message_get_from (TcSipMessage *self);
const char *tc_sip_message_get_to (TcSipMessage *self);
const char *tc_sip_message_get_call_id (TcSipMessage *self);
const char *tc_sip_message_get_event (TcSipMessage *self);
const char *tc_sip_message_get_content_type (TcSipMessage *self);
GBytes *tc_sip_message_get_body (TcSipMessage *self);

/* The body, or the first part of it, that has this type, or NULL. The caller unrefs it. */
GBytes *tc_sip_message_find_part (TcSipMessage *self, const char *type);

/* The value of the first header of that name, or of all. Compact forms and case do not matter. */
const char *tc_sip_message_get_header (TcSipMessage *self, const char *name);
const char *const *tc_sip_message_get_headers (TcSipMessage *self, const char *name);

/* The number that starts a header such as Expires or Retry-After, or -1. */
gint64 tc_sip_message_get_seconds (TcSipMessage *self, const char *name);

/* The value of a header's parameter; empty if it has none. */
const char *tc_sip_message_get_parameter (TcSipMessage *self, const char *header, const char *name);

/* The URIs of P-Asserted-Identity. */
const char *const *tc_sip_message_get_asserted (TcSipMessage *self);

/* FALSE when @index is past the last Contact. The wildcard's URI is "*". */
gboolean tc_sip_message_get_contact (TcSipMessage *self, guint index, TcSipContact *out_contact);

/* The whole message as it came, but for credentials, tokens and keys. */
GBytes *tc_sip_message_dump (TcSipMessage *self);

/* Whether a header that is a list, such as Require or Allow-Events, has @token in it. */
gboolean tc_sip_message_lists (TcSipMessage *self, const char *header, const char *token);

/* For a response: where the next hop saw our request come from (RFC 3581), if it says so. */
gboolean tc_sip_message_get_seen_as (TcSipMessage *self, TcSipAddress *out_address);

/* The rest is for requests alone. */

const TcSipAddress *tc_sip_message_get_source (TcSipMessage *self);

/* The datagrams that wait behind it. */
TcSipQueue tc_sip_message_inspect_queue (TcSipMessage *self);

/* Where the sender takes requests: the source's host, and the port that its Via announces. */
TcSipAddress tc_sip_message_get_return_address (TcSipMessage *self);

/* Whether the To header has a tag, and the dialog of ours that it belongs to, or NULL. */
gboolean tc_sip_message_claims_dialog (TcSipMessage *self);
TcSipDialog *tc_sip_message_get_dialog (TcSipMessage *self);

/* @content may be NULL. Does nothing if the request has its final response already. */
void tc_sip_message_reply (TcSipMessage *self, guint status, const TcSipContent *content);

/* If it requires an extension that we lack, answers 420 and returns TRUE (RFC 3261 8.2.2.3). */
gboolean tc_sip_message_refuse_extensions (TcSipMessage *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcSipMessage, tc_sip_message_unref)
