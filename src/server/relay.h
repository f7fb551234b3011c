/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/conference.h"
#include "server/config.h"

/* TcRelay runs the conferences on a thread of their own, so that no flood of media can delay an
 * alert. A TcRelayedCall is the main thread's handle on one of them. Nothing here waits. */
typedef struct _TcRelay TcRelay;
typedef struct _TcRelayedCall TcRelayedCall;

TcRelay *tc_relay_new (const TcServerConfig *config);

/* Its calls must have been closed. */
void tc_relay_free (TcRelay *self);

/* NULL, with a line in the log, if there are no ports. That call goes on without audio. */
TcRelayedCall *tc_relay_open (TcRelay *self, const char *name);
void tc_relayed_call_close (TcRelayedCall *self);

TcPorts *tc_relayed_call_get_ports (TcRelayedCall *self);

/* As their namesakes of TcConference. */
void tc_relayed_call_set_priority (TcRelayedCall *self, McpttPriority priority);
void tc_relayed_call_set_member (TcRelayedCall *self, gconstpointer key,
                                 const TcMemberSetup *setup);
void tc_relayed_call_request_floor (TcRelayedCall *self, gconstpointer key, guint32 audio_ssrc);
