/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. Session descriptions with no media behind them: every stream is inactive. */

#include <glib.h>

#define TC_TYPE_SDP "application/sdp"

/* The media lines of an MCPTT call (TS 24.379 6.2.1). */
char *tc_sdp_make_offer (void);

/* The media lines that answer @offer (6.2.2), or NULL if it cannot be read. */
char *tc_sdp_make_answer (GBytes *offer);

GBytes *tc_sdp_write (const char *host, guint32 id, guint32 version, const char *media);
