/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/mime.h"
#include "sip/dialog.h"

/* An INVITE session. It sees to ACK, BYE, glare and the session timer (RFC 4028). It carries its
 * owner's offers and answers, and does not read them. */
typedef struct _TcSipSession TcSipSession;

typedef struct
{
  /* Returns the SDP that answers @offer, or an offer if @offer is NULL. */
  GBytes *(*describe) (GBytes *offer, gpointer owner);
  /* The peer's answer to an offer of ours, in a 2xx or an ACK. */
  void (*answered) (GBytes *answer, gpointer owner);
  /* The peer has ended the session, or is gone. Free it here. */
  void (*ended) (gpointer owner);
} TcSipSessionHandlers;

/* It may free the session. @data is freed afterwards, or with the session. */
typedef void (*TcSipSessionResultFunc) (TcSipSession *session, const TcSipResult *result,
                                        gpointer data);

/* What goes into an INVITE beside the SDP. */
typedef struct
{
  const TcSipContent *headers;
  TcMimePart parts[2];
  TcSipSessionResultFunc on_result;
  gpointer data;
  GDestroyNotify free_data;
} TcSipInvitation;

/* Takes @dialog, whose requests go to @uri until the peer has given a Contact. @contact is the
 * value of our own Contact header. */
TcSipSession *tc_sip_session_new (TcSipDialog *dialog, const char *uri, const char *contact,
                                  const TcSipSessionHandlers *handlers, gpointer owner);

/* Sends BYE or CANCEL if need be. No callback runs after this. */
void tc_sip_session_free (TcSipSession *self);

/* The first INVITE, or a re-INVITE. They go one at a time. */
void tc_sip_session_invite (TcSipSession *self, const TcSipInvitation *given);

/* The SDP in an INVITE or an UPDATE, or NULL. The caller unrefs it. */
GBytes *tc_sip_session_find_offer (TcSipMessage *request);

/* Whether the request's Session-Expires is long enough, and the 422 for one that is not. */
gboolean tc_sip_session_interval_is_acceptable (TcSipMessage *request);
void tc_sip_session_refuse_interval (TcSipMessage *request);

/* Sends 180 to the first INVITE. If the peer then cancels it, the session ends. */
void tc_sip_session_ring (TcSipSession *self, TcSipMessage *invite);

/* Sends the 200 to an INVITE of this session, or else that 422. @headers may be NULL. */
void tc_sip_session_answer (TcSipSession *self, TcSipMessage *request, const TcSipContent *headers);

/* Sends an INFO once the last 200 has had its ACK. */
void tc_sip_session_inform (TcSipSession *self, const TcSipContent *content);

/* The session that a request has arrived in, or NULL. */
TcSipSession *tc_sip_session_find (TcSipMessage *request);

/* Answers BYE, UPDATE and a re-INVITE that crosses ours. Returns FALSE for any other request. */
gboolean tc_sip_session_handle (TcSipSession *self, TcSipMessage *request);

const char *tc_sip_session_get_call_id (TcSipSession *self);
gpointer tc_sip_session_get_owner (TcSipSession *self);
gboolean tc_sip_session_is_established (TcSipSession *self);
