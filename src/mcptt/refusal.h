/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The codes of TS 24.379 4.4 that Tocsin sends or acts on. */
typedef enum
{
  MCPTT_WARNING_NONE = 0,
  MCPTT_WARNING_TOO_MANY_AFFILIATIONS = 102,
  MCPTT_WARNING_NO_PRIVATE_CALLS = 107,
  MCPTT_WARNING_CALL_DECLINED = 110,
  MCPTT_WARNING_NOT_AFFILIATED = 120,
  MCPTT_WARNING_NO_AUTO_ANSWER = 125,
  MCPTT_WARNING_NO_MANUAL_ANSWER = 126,
  MCPTT_WARNING_CALLEE_NOT_CALLABLE = 127,
  MCPTT_WARNING_USER_UNKNOWN = 141,
  MCPTT_WARNING_NO_FORCED_ANSWER = 143,
  MCPTT_WARNING_NOT_THIS_CALLEE = 144,
  MCPTT_WARNING_NO_CALLEE = 145,
  MCPTT_WARNING_INFO_FOLLOWS = 149,
  MCPTT_WARNING_INVALID_COMBINATION = 150,
  MCPTT_WARNING_NO_SUCH_GROUP = 163,
  MCPTT_WARNING_NO_CALLS_ON_GROUP = 167,
  MCPTT_WARNING_PRECONFIGURED_GROUP = 168,
  MCPTT_WARNING_BAD_TARGETS = 192,
  MCPTT_WARNING_MAY_NOT_LOCATE = 193,
} McpttWarning;

/* The first MCPTT code in the values of a response's Warning headers. */
McpttWarning mcptt_warning_parse (const char *const *warnings);

/* The value of a Warning header. */
char *mcptt_warning_write (McpttWarning warning);

/* A 3xx to 6xx response in plain words, followed by its code and the server's own text. */
char *mcptt_refusal_describe (guint status, const char *const *warnings);
