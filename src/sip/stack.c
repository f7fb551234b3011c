/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/stack.h"

#include "sip/sockets.h"

TcSipStack *
tc_sip_stack_new (nta_agent_t *nta, const TcSipAddress *address)
{
  TcSipStack *self = g_rc_box_new (TcSipStack);

  *self = (TcSipStack){ .nta = nta,
                        .transactions = tc_sip_server_transactions_new (nta),
                        .udp_socket = tc_sip_find_udp_socket (address) };
  return self;
}

TcSipStack *
tc_sip_stack_ref (TcSipStack *self)
{
  return g_rc_box_acquire (self);
}

static void
stack_clear (gpointer data)
{
  TcSipStack *self = data;

  tc_sip_server_transactions_free (self->transactions);
  nta_agent_destroy (self->nta);
}

void
tc_sip_stack_unref (TcSipStack *self)
{
  g_rc_box_release_full (self, stack_clear);
}
