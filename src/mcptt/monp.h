/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/position.h"

/* The four emergency alert messages of the MCPTT Off-Network Protocol (15.1.16 to 15.1.19). */

#define MCPTT_MONP_PORT 8809
#define MCPTT_MONP_TTL 255

typedef enum
{
  MCPTT_MONP_ALERT = 0x11,
  MCPTT_MONP_ALERT_ACK,
  MCPTT_MONP_CANCEL,
  MCPTT_MONP_CANCEL_ACK
} McpttMonpType;

typedef struct
{
  McpttMonpType type;
  char *group;
  char *originating; /* the user in an emergency */
  char *sending;     /* all but MCPTT_MONP_ALERT */
  char *org;         /* MCPTT_MONP_ALERT alone, as is the next */
  McpttPosition position;
} McpttMonp;

typedef enum
{
  MCPTT_DATAGRAM_ACCEPTED,
  MCPTT_DATAGRAM_TRUNCATED,
  MCPTT_DATAGRAM_FOREIGN, /* another kind of message, or for no group of ours */
  MCPTT_DATAGRAM_ECHOED,
  MCPTT_N_DATAGRAM_FATES
} McpttDatagramFate;

/* Clear *@out_message whatever the result. */
McpttDatagramFate mcptt_monp_decode (const guint8 *data, gsize length, McpttMonp *out_message);
void mcptt_monp_clear (McpttMonp *self);

GBytes *mcptt_monp_encode (const McpttMonp *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (McpttMonp, mcptt_monp_clear)
