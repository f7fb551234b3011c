/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"
#include "client/listener.h"
#include "client/pending-response.h"
#include "mcptt/notice.h"

/* The signalling of prearranged group calls (10.1.1.2), for the alerts and states that they carry.
 */
typedef struct _TcCalls TcCalls;

/* TcCallStates as in the journal and in JSON; NULL-terminated. */
extern const char *const tc_call_state_names[];

typedef struct
{
  /* Takes @answer. */
  void (*notice) (McpttNotice *notice, TcPendingResponse *answer, gpointer data);
  void (*info) (const char *group, const McpttInfo *info, TcSipMessage *request, gpointer data);
  /* For tc_calls_invite(). */
  void (*result) (guint message_id, const TcSipResult *result, gpointer data);
} TcCallsHandlers;

TcCalls *tc_calls_new (TcConnection *connection, const TcListener *listener,
                       const TcCallsHandlers *handlers, gpointer data);
void tc_calls_free (TcCalls *self);

/* An INVITE, INFO, UPDATE or BYE. */
void tc_calls_handle (TcCalls *self, TcSipMessage *request);

gboolean tc_calls_is_joined (TcCalls *self, const char *group);

/* Sends @given, and @location unless it is NULL, in the group's call, which it starts if need be.
 */
void tc_calls_invite (TcCalls *self, const McpttInfo *given, GBytes *location, guint message_id);

/* Returns whether there was a call. */
gboolean tc_calls_leave (TcCalls *self, const char *group);
void tc_calls_leave_all (TcCalls *self);

/* Their proxy may be gone. A call that is still being made is tried to the last. */
void tc_calls_leave_joined (TcCalls *self);
