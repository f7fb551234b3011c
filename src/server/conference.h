/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/floor/server.h"
#include "media/peer.h"

/* A TcConference is the media of one call at the server: it runs floor control, and relays the
 * holder's speech to the other members. It needs no codec, and lives on the thread that made it. */
typedef struct _TcConference TcConference;

typedef struct
{
  TcMediaPeer peer;
  McpttFloorMemberSetup floor;
} TcMemberSetup;

/* @name is for the log. */
TcConference *tc_conference_new (const char *name, TcPorts *ports, guint talk_limit);
void tc_conference_free (TcConference *self);
void tc_conference_set_priority (TcConference *self, McpttPriority priority);

/* Adds the member that @key names, or updates it. A NULL @setup removes it. */
void tc_conference_set_member (TcConference *self, gconstpointer key, const TcMemberSetup *setup);

/* As mcptt_floor_server_request_implicitly(). */
void tc_conference_request_floor (TcConference *self, gconstpointer key, guint32 audio_ssrc);
