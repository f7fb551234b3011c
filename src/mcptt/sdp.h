/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Our side's session description in one call. No media is behind it: every stream is inactive. */
typedef struct _McpttSdp McpttSdp;

/* @host is our own address. */
McpttSdp *mcptt_sdp_new (const char *host);
void mcptt_sdp_free (McpttSdp *self);

/* The answer to @offer (TS 24.379 6.2.2) or, for NULL, an offer (6.2.1). An offer that cannot be
 * read leaves the description as it was. Its version rises only when it changes (RFC 3264 8). */
GBytes *mcptt_sdp_describe (McpttSdp *self, GBytes *offer);

/* An INVITE without an offer can be answered too, so @offer may be NULL. */
gboolean mcptt_sdp_can_answer (GBytes *offer);

/* The media lines that answer @offer, or NULL if it cannot be read. */
char *mcptt_sdp_answer_media (GBytes *offer);
