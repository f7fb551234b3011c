/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. sofia-sip's transaction layer, set up to take any pointer as user data. */

#define NTA_AGENT_MAGIC_T void
#define NTA_LEG_MAGIC_T void
#define NTA_OUTGOING_MAGIC_T void
#define NTA_INCOMING_MAGIC_T void

#include <sofia-sip/nta.h>
#include <sofia-sip/sip_header.h>

#include "sip/content.h"

/* Adds the headers and the body of @content, which may be NULL. */
gboolean tc_sip_add_content (msg_t *msg, const TcSipContent *content);
