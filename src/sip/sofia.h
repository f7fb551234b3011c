/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. sofia-sip's transaction layer, set up to take any pointer as user data, and
 * what it lacks for reading and writing its messages. */

#define NTA_AGENT_MAGIC_T void
#define NTA_LEG_MAGIC_T void
#define NTA_OUTGOING_MAGIC_T void
#define NTA_INCOMING_MAGIC_T void

#include <sofia-sip/nta.h>
#include <sofia-sip/nta_tport.h>
#include <sofia-sip/sip_header.h>

#include "sip/address.h"
#include "sip/content.h"

/* The header's full name as it is spelled. NULL for a part of the message that is no header. */
const char *tc_sip_get_header_name (const msg_header_t *header);
/* The next header of that name, in any letter case, after @previous (NULL to start). */
const msg_header_t *tc_sip_find_header (msg_t *msg, const msg_header_t *previous, const char *name);

/* These two values live as long as @msg. The second is the first such header's, or NULL. */
const char *tc_sip_get_header_value (msg_t *msg, const msg_header_t *header);
const char *tc_sip_get_header (msg_t *msg, const char *name);

/* A copy of the body, with its Content-Encoding undone. It is empty if there is none. */
GBytes *tc_sip_read_body (msg_t *msg);

/* Adds the headers and the body of @content, which may be NULL. */
gboolean tc_sip_add_content (msg_t *msg, const TcSipContent *content);

/* The open TCP connection to or from @peer, or NULL. */
tport_t *tc_sip_find_connection (nta_agent_t *nta, const TcSipAddress *peer);
