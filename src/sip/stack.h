/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. An agent's sockets and transactions. They are counted, because a request can
 * be answered after the agent that received it has closed. */

#include "sip/acceptor.h"
#include "sip/server-transactions.h"

typedef struct
{
  nta_agent_t *nta;
  TcSipServerTransactions *transactions;
  TcSipAcceptor *acceptor;
  int udp_socket; /* the stack's own descriptor, or -1 */

  gsize refusals_size; /* of those that have been kept since refusals_time */
  gint64 refusals_time;
} TcSipStack;

/* Takes @nta, which listens at @address. */
TcSipStack *tc_sip_stack_new (nta_agent_t *nta, const TcSipAddress *address);
TcSipStack *tc_sip_stack_ref (TcSipStack *self);
void tc_sip_stack_unref (TcSipStack *self);

/* Whether the transaction of a refused request, which holds @size bytes, may be kept for its 32
 * seconds. Anybody can cause those, so there is a budget for them (RFC 3261 26.3.2.4). */
gboolean tc_sip_stack_may_keep_refusal (TcSipStack *self, gsize size);
