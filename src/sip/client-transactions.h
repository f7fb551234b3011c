/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/dialog.h"

/* TcSipClientTransactions sends an agent's MESSAGEs in bulk, and keeps the client transactions of
 * those that go over UDP (RFC 3261 17.1.2). sofia-sip's own would hold each request and its
 * response for five seconds after the answer, which for a large group comes to a gigabyte. This
 * keeps one datagram, until it is answered. An agent can have only one. */
typedef struct _TcSipClientTransactions TcSipClientTransactions;
typedef struct _TcSipClientTransaction TcSipClientTransaction;

/* A MESSAGE outside any dialog. The URIs must pass tc_sip_uri_is_valid(). */
typedef struct
{
  const char *uri;
  const char *from;
  const char *to;
  TcSipAddress next_hop; /* numeric */
  const TcSipContent *content;
} TcSipOutgoingMessage;

/* The transaction is gone by the time this runs. */
typedef void (*TcSipClientResultFunc) (const TcSipResult *result, gpointer data);

TcSipClientTransactions *tc_sip_client_transactions_new (TcSipAgent *agent);

/* Every transaction must have ended, or have been abandoned. */
void tc_sip_client_transactions_free (TcSipClientTransactions *self);

/* @on_result never runs before this returns. A challenge is not answered. */
TcSipClientTransaction *tc_sip_client_transactions_send (TcSipClientTransactions *self,
                                                         const TcSipOutgoingMessage *message,
                                                         TcSipClientResultFunc on_result,
                                                         gpointer data);

/* Stops its retransmissions and frees it. No result comes. */
void tc_sip_client_transaction_abandon (TcSipClientTransaction *self);
