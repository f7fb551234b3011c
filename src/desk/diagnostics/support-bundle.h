/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"
#include "sip/trace.h"

/* What somebody far away needs to find a fault, with no secret in it. */

/* "14:05:02 → REGISTER  192.0.2.1:5060" */
char *tc_support_describe_message (const TcSipTraceEntry *entry, const char *time);

/* The states and the SIP trace at this moment. @faults has one a line. */
char *tc_support_describe_desk (TcDesk *desk, const char *faults);

/* The whole bundle, as text. It reads files, and any thread may do it. @versions are the caller's
 * own, one a line. */
char *tc_support_make_bundle (const TcConfig *config, const char *versions, const char *desk);
