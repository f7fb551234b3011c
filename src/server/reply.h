/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "mcptt/refusal.h"
#include "sip/message.h"

/* A TcReply is a response of the server. Leave out whatever it is not to have. */
typedef struct
{
  guint status;
  McpttWarning warning;
  const char *problem; /* a Warning in our own words */
  const McpttInfo *info;
  const char *asserted_identity;
  guint retry_after;
} TcReply;

void tc_reply_full (TcSipMessage *request, const TcReply *reply);

void tc_reply (TcSipMessage *request, guint status, McpttWarning warning);

/* Answers that the request is faulty, and says how in a Warning header and the log. */
void tc_reply_fault (TcSipMessage *request, guint status, const char *problem);
