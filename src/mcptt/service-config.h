/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/priority.h"

/* What a client without voice needs of the service configuration (TS 24.484). */
typedef struct
{
  McpttPriorities priorities;  /* a value that it does not give is empty */
  gboolean demands_protection; /* of signalling, by the keys of TS 33.180 */
} McpttServiceConfig;

gboolean mcptt_service_config_parse (McpttServiceConfig *self, GBytes *xml, const char *path,
                                     GError **error);
