/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "mcptt/notice.h"
#include "mcptt/private-call.h"

/* Decides what a client does with an invitation to a new call. No answer opens the microphone. */

typedef enum
{
  TC_RESPONSE_DECLINE,
  TC_RESPONSE_FOLLOW, /* without audio */
  TC_RESPONSE_JOIN,
  TC_RESPONSE_RING,
} TcCallResponse;

typedef struct
{
  TcCallResponse response;
  const char *party; /* within the notice; NULL if it cannot be read */
  gboolean is_private;
  gboolean is_urgent; /* an emergency or an imminent peril call */
} TcCallDecision;

TcCallDecision tc_call_policy_decide (const TcAccount *account, const McpttNotice *notice,
                                      McpttAnswerMode mode);
