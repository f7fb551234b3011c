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

  /* A request has one of these two, and the second only until it is answered. */
  nta_incoming_t *transaction;
  TcSipServerTransaction *udp_transaction;

  TcSipDialog *dialog;
  TcSipAddress source;
};

/* Takes @msg. */
TcSipMessage *tc_sip_message_new (TcSipStack *stack, msg_t *msg);

sip_method_t tc_sip_method_to_sofia (TcSipMethod method);
