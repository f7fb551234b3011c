/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. The sofia-sip message and transaction behind a TcSipMessage. */

#include "sip/message.h"
#include "sip/stack.h"

struct _TcSipMessage
{
  TcSipStack *stack;
  msg_t *msg;
  sip_t *sip;
  GBytes *body;

  /* A request has one of these three. It has the first only while it is being handed up, until it
   * is clear that it is worth a transaction, and the last only until it is answered. */
  tport_t *transport;
  nta_incoming_t *transaction;
  TcSipServerTransaction *udp_transaction;

  TcSipDialog *dialog;
  TcSipAddress source;
};

/* Takes @msg. */
TcSipMessage *tc_sip_message_new (TcSipStack *stack, msg_t *msg);

sip_method_t tc_sip_method_to_sofia (TcSipMethod method);

/* Gives a request its transaction, unless it has one or has been answered without. */
void tc_sip_message_begin_transaction (TcSipMessage *self);
