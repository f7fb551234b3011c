/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/position.h"

/* The bodies by which one user asks where another is (TS 24.379 13.2.3.2, 13.3.3.2). */

#define MCPTT_TYPE_TARGETS "application/resource-lists+xml"

GBytes *mcptt_locate_write_target (const char *user);

/* The URIs. Empty if there are none, or @xml cannot be read. */
GPtrArray *mcptt_locate_read_targets (GBytes *xml);

/* Asks for a fresh fix. */
GBytes *mcptt_locate_write_request (const char *id);

typedef struct
{
  char *id;   /* of the Request that it answers; may be NULL, as may the next */
  char *user; /* whose position it is */
  McpttPosition position;
} McpttLocateReport;

/* FALSE if @xml is no Report. */
gboolean mcptt_locate_read_report (GBytes *xml, McpttLocateReport *out_report);
void mcptt_locate_report_clear (McpttLocateReport *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (McpttLocateReport, mcptt_locate_report_clear)
