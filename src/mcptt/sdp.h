/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/media.h"

/* A McpttSdp is our side's session description in one call, and what offer and answer have agreed.
 * Until it is given ports, no media is behind it and every stream is inactive. */
typedef struct _McpttSdp McpttSdp;

typedef struct
{
  guint16 audio_port;
  guint16 floor_port;
  McpttLayout layout; /* of an offer; an answer keeps the offer's */
  guint8 priority;    /* what an offer asks for, and the most that a server's answer allows */
  gboolean is_server;
} McpttSdpSetup;

/* @host is our own address. */
McpttSdp *mcptt_sdp_new (const char *host);
void mcptt_sdp_free (McpttSdp *self);

void mcptt_sdp_set_media (McpttSdp *self, const McpttSdpSetup *setup);

/* Lets the next description alone carry an implicit floor request: a client's offer makes one, and
 * a server's answer accepts one. */
void mcptt_sdp_allow_implicit_request (McpttSdp *self);

/* The answer to @offer (TS 24.379 6.2.2) or, for NULL, an offer (6.2.1). An offer that cannot be
 * read leaves the description as it was. Its version rises only when it changes (RFC 3264 8). */
GBytes *mcptt_sdp_describe (McpttSdp *self, GBytes *offer);
void mcptt_sdp_take_answer (McpttSdp *self, GBytes *answer);

/* Our last description, and the peer's. A grant or an accepted request that the peer's claims is
 * left out unless it answers a request of ours. */
const McpttMedia *mcptt_sdp_get_local (McpttSdp *self);
const McpttMedia *mcptt_sdp_get_remote (McpttSdp *self);

/* An INVITE without an offer can be answered too, so @offer may be NULL. */
gboolean mcptt_sdp_can_answer (GBytes *offer);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttSdp, mcptt_sdp_free)
