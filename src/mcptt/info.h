/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/flag.h"

/* Reads and writes the mcptt-info body, which nearly every MCPTT request carries. */

#define MCPTT_REQUEST_TYPE_ALIAS "functional-alias-status-determination"

/* An mcptt-info body (TS 24.379 F.1). A string is NULL when its element is absent, and empty when
 * it is there but cannot be read. To write one, fill in a struct on the stack. */
typedef struct
{
  const char *access_token;
  const char *session_type;
  const char *request_uri;
  const char *calling_user;
  const char *calling_group;
  const char *org;
  const char *associated_group;
  const char *originated_by;
  const char *client_id;
  const char *alias;
  const char *priority;
  const char *request_type;
  const char *adhoc_information; /* the sender's free text (12.1A) */
  McpttFlag emergency;
  McpttFlag alert;
  McpttFlag imminent_peril;
  McpttFlag alert_rcvd;
  McpttFlag emergency_rcvd;
  McpttFlag alert_area;
  McpttFlag group_area;
  McpttFlag adhoc_alert;
  McpttFlag adhoc_alert_rcvd;
  McpttFlag adhoc_emergency;

  GPtrArray *storage; /* owns the strings of a parsed one */
} McpttInfo;

McpttInfo *mcptt_info_parse (GBytes *xml, GError **error);

/* The mcptt-info part of a SIP body. NULL with no error if there is none. */
McpttInfo *mcptt_info_from_body (const char *content_type, GBytes *body, GError **error);

void mcptt_info_free (McpttInfo *self);

static inline gboolean
mcptt_info_has_indicator (const McpttInfo *self)
{
  return self->alert != MCPTT_FLAG_ABSENT || self->emergency != MCPTT_FLAG_ABSENT
         || self->imminent_peril != MCPTT_FLAG_ABSENT;
}

GBytes *mcptt_info_write (const McpttInfo *self, McpttDialect dialect);

/* @value as it is written into an element. */
char *mcptt_info_escape (const char *value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttInfo, mcptt_info_free)
