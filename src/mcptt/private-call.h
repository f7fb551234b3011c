/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/profile.h"
#include "mcptt/refusal.h"

/* Who may call whom privately, and how (TS 24.379 11.1.1). */

/* How the caller wants the call to be answered (6.2.3). */
typedef enum
{
  MCPTT_ANSWER_ANY,
  MCPTT_ANSWER_AUTO,
  MCPTT_ANSWER_MANUAL,
  MCPTT_ANSWER_FORCED,
} McpttAnswerMode;

/* From the values of Answer-Mode and Priv-Answer-Mode, which may be NULL. */
McpttAnswerMode mcptt_answer_mode_parse (const char *answer_mode, const char *private_answer_mode);

/* The header's value, and its name. NULL for MCPTT_ANSWER_ANY. */
const char *mcptt_answer_mode_write (McpttAnswerMode mode, const char **out_header);

/* The quickest that @profile allows without overriding the callee's own setting. */
McpttAnswerMode mcptt_answer_mode_choose (const McpttProfile *profile);

/* The warning with which the call must be refused, or MCPTT_WARNING_NONE. */
McpttWarning mcptt_private_call_check (const McpttProfile *caller, const char *callee,
                                       McpttAnswerMode mode);

/* As the client judges it: why not, in plain words, or NULL. */
const char *mcptt_private_call_explain (const McpttProfile *caller, const char *callee,
                                        gboolean is_emergency);
