/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. An agent's sockets and transactions. They are counted, because a request can
 * be answered after the agent that received it has closed. */

#include "sip/address.h"
#include "sip/server-transactions.h"

typedef struct
{
  nta_agent_t *nta;
  TcSipServerTransactions *transactions;
  int udp_socket; /* the stack's own descriptor, or -1 */
} TcSipStack;

/* Takes @nta, which listens at @address. */
TcSipStack *tc_sip_stack_new (nta_agent_t *nta, const TcSipAddress *address);
TcSipStack *tc_sip_stack_ref (TcSipStack *self);
void tc_sip_stack_unref (TcSipStack *self);
