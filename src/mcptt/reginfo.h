/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* The body of the "reg" event (RFC 3680), by which a core tells a client of its registration. */

#define MCPTT_TYPE_REGINFO "application/reginfo+xml"

typedef enum
{
  MCPTT_BINDING_UNTOLD, /* the body has only changes, and none is ours; or it cannot be read */
  MCPTT_BINDING_ABSENT, /* it has the full state, and we are not in it */
  MCPTT_BINDING_TERMINATED,
  MCPTT_BINDING_SHORTENED,
  MCPTT_BINDING_ACTIVE,
} McpttBinding;

/* What @xml says of the binding of @identity that has the URI @contact or the instance @client_id.
 */
McpttBinding mcptt_reginfo_read_binding (GBytes *xml, const char *identity, const char *contact,
                                         const char *client_id);
