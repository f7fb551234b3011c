/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "mcptt/refusal.h"
#include "sip/message.h"

/* The responses that every part of the server gives alike. */

/* Answers with an MCPTT warning, or MCPTT_WARNING_NONE, and an mcptt-info body, or NULL. */
void tc_reply (TcSipMessage *request, guint status, McpttWarning warning, const McpttInfo *info);

/* Answers that the request is faulty, and says how in a Warning header and the log. */
void tc_reply_fault (TcSipMessage *request, guint status, const char *problem);

/* Answers with Retry-After. @reason, for a Warning header, may be NULL. */
void tc_reply_later (TcSipMessage *request, guint status, guint seconds, const char *reason);
