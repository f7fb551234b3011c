/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

#define MCPTT_TYPE_INFO "application/vnd.3gpp.mcptt-info+xml"
#define MCPTT_TYPE_LOCATION "application/vnd.3gpp.mcptt-location-info+xml"
#define MCPTT_TYPE_PRESENCE "application/pidf+xml"
#define MCPTT_TYPE_SETTINGS "application/poc-settings+xml"

#define MCPTT_MAX_BODY_SIZE ((gsize) 64 * 1024)

/* The first part of media type @wanted, however deep in multiparts, or NULL.
 * @content_type and @body may be NULL. */
GBytes *mcptt_body_find (const char *content_type, GBytes *body, const char *wanted);

typedef struct
{
  const char *type;
  GBytes *data; /* NULL leaves the part out */
} McpttPart;

/* The only part as it is, or a multipart/mixed of several. NULL if there is none. */
GBytes *mcptt_body_join (const McpttPart *parts, gsize n_parts, char **out_content_type);
