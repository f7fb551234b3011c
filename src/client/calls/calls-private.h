/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to calls.c, which keeps the calls and makes ours, and incoming.c, which takes others'. */

#include "client/calls/calls.h"
#include "mcptt/sdp.h"
#include "sip/session.h"

#define TC_MAX_CALLS_WITH_AUDIO 32

typedef struct
{
  TcCalls *calls;
  char *party;
  gboolean is_private;
  TcSipSession *session;
  McpttSdp *sdp;

  gboolean wants_audio;
  TcPorts *ports;     /* NULL without audio */
  char *port_problem; /* why there are none although it wants audio */

  gboolean joined;
  const char *told_silence; /* what the listener has last been told of that */
  TcSipMessage *ringing;    /* the INVITE, until it is answered */
  guint ring_timer;
  GQueue message_ids; /* of our INVITEs to a group that have yet to be answered */
  GQueue requests;    /* likewise the McpttRequests of those to a user */
} TcClientCall;

struct _TcCalls
{
  TcConnection *connection;
  const TcListener *listener;
  const TcCallsHandlers *handlers;
  gpointer data;
  TcCallsObserver observer;
  GPtrArray *calls;
  GPtrArray *passed_up; /* our groups whose calls we have declined or left, and that may go on */
};

/* Takes @dialog. */
TcClientCall *tc_calls_add (TcCalls *self, const char *party, gboolean is_private,
                            gboolean wants_audio, TcSipDialog *dialog);
void tc_calls_note_passed_up (TcCalls *self, const char *group);
void tc_calls_tell (TcCalls *self, const char *party, gboolean is_private, TcCallNews news);

void tc_client_call_mark_joined (TcClientCall *self);
void tc_client_call_ring (TcClientCall *self, TcSipMessage *invite);
void tc_client_call_answer (TcClientCall *self, TcSipMessage *invite);

/* Answers @invite with 480 and warning 110. */
void tc_calls_decline (TcSipMessage *invite, gpointer unused);
