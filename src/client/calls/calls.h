/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"
#include "client/listener.h"
#include "client/pending-response.h"
#include "mcptt/notice.h"
#include "media/peer.h"

/* TcCalls is the signalling of a client's group calls (10.1.1.2) and private calls (11.1.1). It
 * agrees on their media, and leaves the rest of that to an observer. A call is named by its party:
 * the group, or the other user. */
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
  /* For tc_calls_submit_private(). */
  void (*finished) (McpttRequest *request, gpointer data);
} TcCallsHandlers;

typedef enum
{
  TC_CALL_PHASE_NONE,
  TC_CALL_PHASE_RINGING, /* a private call to us */
  TC_CALL_PHASE_CALLING,
  TC_CALL_PHASE_JOINED,
  TC_CALL_PHASE_SILENT, /* followed by its signalling alone */
} TcCallPhase;

/* What it points to lasts until the main loop runs. */
typedef struct
{
  TcCallPhase phase;
  gboolean is_private;
  const char *silence; /* why it is silent, in plain words */

  /* For TC_CALL_PHASE_JOINED. */
  TcPorts *ports;
  TcMediaPeer peer;
  const McpttMedia *local;
  const McpttMedia *remote;
} TcCallStatus;

typedef struct
{
  void (*changed) (const char *party, gpointer data);
  /* Whether the INVITE that is about to start a call should ask for the floor. */
  gboolean (*wants_floor) (const char *party, gpointer data);
  gpointer data;
} TcCallsObserver;

TcCalls *tc_calls_new (TcConnection *connection, const TcListener *listener,
                       const TcCallsHandlers *handlers, gpointer data);
void tc_calls_free (TcCalls *self);

/* It copies @observer, which may be NULL. */
void tc_calls_set_observer (TcCalls *self, const TcCallsObserver *observer);

/* An INVITE, INFO, UPDATE or BYE. */
void tc_calls_handle (TcCalls *self, TcSipMessage *request);

TcCallStatus tc_calls_get_status (TcCalls *self, const char *party);
gboolean tc_calls_is_joined (TcCalls *self, const char *group);

/* Whether @notice tells of danger in a call that we are not in, and should now join. A server does
 * not invite us again when such a call is upgraded. */
gboolean tc_calls_should_join (TcCalls *self, const McpttNotice *notice);

/* The users whose calls are ringing, the oldest first. */
GStrv tc_calls_list_ringing (TcCalls *self);

/* Sends @given, and @location unless it is NULL, in the group's call, which it starts if need be.
 */
void tc_calls_invite (TcCalls *self, const McpttInfo *given, GBytes *location, guint message_id);

/* Calls the user of a MCPTT_COMMAND_CALL without a group, or answers that user's call. */
void tc_calls_submit_private (TcCalls *self, McpttRequest *request);

/* Declines a call that is ringing. Returns whether there was a call. */
gboolean tc_calls_leave (TcCalls *self, const char *party);
void tc_calls_leave_all (TcCalls *self);

/* Their proxy may be gone. A call that is still being made is tried to the last. */
void tc_calls_leave_joined (TcCalls *self);
