/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/key-file.h"

/* The values of Resource-Priority (6.3.3.1.19), which each operator chooses. */

typedef enum
{
  MCPTT_PRIORITY_NORMAL,
  MCPTT_PRIORITY_PERIL,
  MCPTT_PRIORITY_EMERGENCY,
  MCPTT_N_PRIORITIES
} McpttPriority;

/* As in the journal and in JSON; NULL-terminated. */
extern const char *const mcptt_priority_names[];

typedef struct
{
  char values[MCPTT_N_PRIORITIES][32];
} McpttPriorities;

/* From "resource-priority-normal" and its siblings in @section. Without @with_defaults, a value
 * that is not set stays empty. */
gboolean mcptt_priorities_read (McpttPriorities *self, TcKeyFile *file, const char *section,
                                gboolean with_defaults, GError **error);

static inline McpttPriority
mcptt_priority_of (gboolean in_emergency, gboolean in_peril)
{
  if (in_emergency)
    return MCPTT_PRIORITY_EMERGENCY;

  return in_peril ? MCPTT_PRIORITY_PERIL : MCPTT_PRIORITY_NORMAL;
}
