/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/monp.h"
#include "mcptt/request.h"

/* The emergency alert state machines of 12.2, one for each group. Feed it events with the monotonic
 * time in microseconds; it reports their effects before it returns. */
typedef struct _McpttOffNetwork McpttOffNetwork;

/* Annex B.3.4, in seconds. */
#define MCPTT_TFE1_DEFAULT 30
#define MCPTT_TFE1_MAX 60
#define MCPTT_TFE2_DEFAULT 5
#define MCPTT_TFE2_MAX 10

typedef enum
{
  MCPTT_OFF_SEND,      /* the message is to be sent */
  MCPTT_OFF_ALERT,     /* 12.2.3.3 */
  MCPTT_OFF_MOVED,     /* 12.2.3.4, with a new position */
  MCPTT_OFF_CANCELLED, /* 12.2.3.6 */
  MCPTT_OFF_EXPIRED,   /* 12.2.3.7 */
} McpttOffEffect;

typedef struct
{
  void (*effect) (McpttOffEffect effect, const McpttMonp *message, gpointer data);
  /* Confirmed by anybody's ACK, or else unconfirmed. */
  void (*finished) (McpttRequest *request, gpointer data);
} McpttOffHandlers;

typedef struct
{
  const char *own_id;
  const char *org;
  guint tfe1;
  guint tfe2;
} McpttOffSettings;

/* The strings of @settings must outlive it. */
McpttOffNetwork *mcptt_off_network_new (const McpttOffSettings *settings,
                                        const McpttOffHandlers *handlers, gpointer data);
void mcptt_off_network_free (McpttOffNetwork *self);

void mcptt_off_network_add_group (McpttOffNetwork *self, const char *id);
void mcptt_off_network_set_position (McpttOffNetwork *self, const McpttPosition *position);

/* 12.2.3.1 and 12.2.3.5, for a user who has the right. @request is to be finished, or NULL. */
void mcptt_off_network_raise (McpttOffNetwork *self, const char *group, McpttRequest *request,
                              gint64 now);
void mcptt_off_network_cancel (McpttOffNetwork *self, const char *group, McpttRequest *request,
                               gint64 now);

McpttDatagramFate mcptt_off_network_receive (McpttOffNetwork *self, const guint8 *data,
                                             gsize length, gint64 now);
void mcptt_off_network_on_time (McpttOffNetwork *self, gint64 now);

/* Puts a user on the list of those in an emergency, or takes them off, without any effect. */
void mcptt_off_network_remember (McpttOffNetwork *self, const char *group, const char *user,
                                 gint64 now);
void mcptt_off_network_forget (McpttOffNetwork *self, const char *group, const char *user);

/* When mcptt_off_network_on_time() is next due, or 0. */
gint64 mcptt_off_network_get_deadline (McpttOffNetwork *self);

/* The groups that are in state E2. */
const GPtrArray *mcptt_off_network_get_own_groups (McpttOffNetwork *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttOffNetwork, mcptt_off_network_free)
