/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/notice.h"
#include "world.h"

/* The link between one station and the server, and SIP's transactions over it (RFC 3261 17). */
typedef struct
{
  World *world;
  guint trouble; /* the percentage of datagrams dropped, and of those repeated and held up */
  gint64 dead_until;
  gint64 heals;
} Link;

typedef struct Transaction Transaction;
typedef void (*TransactionFunc) (Transaction *transaction);

struct Transaction
{
  const McpttNotice *body;
  TransactionFunc on_request; /* sets @status, and perhaps @refusal */
  TransactionFunc on_result;  /* with @timed_out, it must look at neither */
  gpointer data;

  guint status;
  const McpttInfo *refusal;
  gboolean timed_out;

  Link *link;
  gint64 interval;
  gboolean finished;
};

void link_send (Link *self, Transaction transaction);

/* What the product's reader makes of what its writer makes of @info. Kept for good, as the same few
 * bodies come up again and again. */
const McpttNotice *network_encode (const McpttInfo *info);

void network_trace (World *world, const char *who, const char *verb, const McpttInfo *info);
