/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/stack.h"

#include "sip/sockets.h"

#define REFUSALS_BUDGET ((gsize) 4 * 1024 * 1024)
#define REFUSALS_PERIOD (32 * G_TIME_SPAN_SECOND)

TcSipStack *
tc_sip_stack_new (nta_agent_t *nta, const TcSipAddress *address)
{
  TcSipStack *self = g_rc_box_new (TcSipStack);

  *self = (TcSipStack){ .nta = nta,
                        .transactions = tc_sip_server_transactions_new (nta),
                        .acceptor = tc_sip_acceptor_new (nta, address->port),
                        .udp_socket = tc_sip_find_socket (address, NULL) };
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

  tc_sip_acceptor_free (self->acceptor);
  tc_sip_server_transactions_free (self->transactions);
  nta_agent_destroy (self->nta);
}

void
tc_sip_stack_unref (TcSipStack *self)
{
  g_rc_box_release_full (self, stack_clear);
}

gboolean
tc_sip_stack_may_keep_refusal (TcSipStack *self, gsize size)
{
  gint64 now = g_get_monotonic_time ();

  if (now - self->refusals_time > REFUSALS_PERIOD)
    {
      self->refusals_time = now;
      self->refusals_size = 0;
    }
  if (self->refusals_size + size > REFUSALS_BUDGET)
    return FALSE;

  self->refusals_size += size;
  return TRUE;
}
