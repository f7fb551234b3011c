/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* An indicator. One that is encrypted or garbled is unknown, never false. */
typedef enum
{
  MCPTT_FLAG_ABSENT,
  MCPTT_FLAG_FALSE,
  MCPTT_FLAG_TRUE,
  MCPTT_FLAG_UNREADABLE
} McpttFlag;

typedef enum
{
  MCPTT_DIALECT_STANDARD,
  MCPTT_DIALECT_BARE, /* booleans without their wrapper, <affiliation> without a prefix */
} McpttDialect;

static inline McpttFlag
mcptt_flag_from_boolean (gboolean value)
{
  return value ? MCPTT_FLAG_TRUE : MCPTT_FLAG_FALSE;
}

static inline gboolean
mcptt_flag_is_known (McpttFlag flag)
{
  return flag == MCPTT_FLAG_TRUE || flag == MCPTT_FLAG_FALSE;
}
