/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. Adds messages to the trace. */

#include "sip/sofia.h"
#include "sip/trace.h"

/* Neither takes its argument, which may be NULL. */
void tc_sip_trace_add (TcSipDirection direction, msg_t *msg);
void tc_sip_trace_add_request (nta_outgoing_t *outgoing);
