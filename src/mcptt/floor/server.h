/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/floor/message.h"
#include "mcptt/priority.h"

/* A McpttFloorServer decides who may talk in one call (TS 24.380 6.3.4 and 6.3.5). It has no socket
 * and no clock. */
typedef struct _McpttFloorServer McpttFloorServer;
typedef struct _McpttFloorMember McpttFloorMember;

#define MCPTT_FLOOR_MAX_QUEUE 32

typedef struct
{
  char id[MCPTT_FLOOR_ID_SIZE];
  guint32 ssrc;        /* for the header of what it is sent */
  guint rank;          /* it pre-empts a lower one, and queues ahead of it */
  guint8 max_priority; /* as negotiated; this orders the queue within a rank */
  gboolean may_queue;
  gboolean is_receive_only;
} McpttFloorMemberSetup;

/* It must not call back into the server. */
typedef void (*McpttFloorSendFunc) (const McpttFloorMessage *message, gpointer member_data);

/* @talk_limit is T2 in seconds. The SSRCs of the grants count up from @first_ssrc. */
McpttFloorServer *mcptt_floor_server_new (guint talk_limit, guint32 first_ssrc,
                                          McpttFloorSendFunc send);
void mcptt_floor_server_free (McpttFloorServer *self);
void mcptt_floor_server_set_priority (McpttFloorServer *self, McpttPriority priority);

McpttFloorMember *mcptt_floor_server_join (McpttFloorServer *self,
                                           const McpttFloorMemberSetup *setup, gpointer member_data,
                                           gint64 now);
void mcptt_floor_server_update (McpttFloorServer *self, McpttFloorMember *member,
                                const McpttFloorMemberSetup *setup, gint64 now);
void mcptt_floor_server_leave (McpttFloorServer *self, McpttFloorMember *member, gint64 now);

/* The request in an INVITE, whose answer has promised @audio_ssrc. */
void mcptt_floor_server_request_implicitly (McpttFloorServer *self, McpttFloorMember *member,
                                            guint32 audio_ssrc, gint64 now);

void mcptt_floor_server_on_message (McpttFloorServer *self, McpttFloorMember *member,
                                    const McpttFloorMessage *message, gint64 now);

/* Returns whether @member's packet is to be relayed, and then with which SSRC. */
gboolean mcptt_floor_server_on_media (McpttFloorServer *self, McpttFloorMember *member, gint64 now,
                                      guint32 *out_ssrc);

void mcptt_floor_server_on_time (McpttFloorServer *self, gint64 now);
gint64 mcptt_floor_server_get_deadline (McpttFloorServer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttFloorServer, mcptt_floor_server_free)
