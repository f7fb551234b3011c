/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "sip/dialog.h"

typedef enum
{
  TC_DELIVER_PERSISTENTLY, /* again and again, until the device has answered */
  TC_DELIVER_WHILE_FRESH,  /* likewise, but hours later it would mislead */
  TC_DELIVER_ONCE,         /* and only while fresh: a stale receipt could be taken for another's */
} TcDeliveryMode;

/* A MESSAGE that is written once for any number of recipients, with a blank for the name of each.
 */
typedef struct _TcLetter TcLetter;

typedef struct
{
  const char *mcptt_id; /* goes into <mcptt-request-uri> */
  const char *public_identity;
  TcSipAddress next_hop;
  const char *delivery_id;
} TcEnvelope;

/* @location may be NULL. */
TcLetter *tc_letter_new (TcSipAgent *agent, const char *from, const TcSipContent *headers,
                         const McpttInfo *info, GBytes *location, TcDeliveryMode mode);
TcLetter *tc_letter_ref (TcLetter *self);
void tc_letter_unref (TcLetter *self);

TcDeliveryMode tc_letter_get_mode (TcLetter *self);

/* As tc_sip_message_template_send(). */
TcSipDialog *tc_letter_send (TcLetter *self, const TcEnvelope *envelope, TcSipResultFunc on_result,
                             gpointer data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TcLetter, tc_letter_unref)
