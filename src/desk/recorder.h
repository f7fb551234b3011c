/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/client.h"
#include "desk/journal/journal.h"

/* Turns what the client hears into events, and appends them to the journal. */
typedef struct
{
  TcJournal *journal;
  const TcAccount *account;

  /* As last recorded. */
  TcLinkState link_state;
  char *link_reason;

  guint strangers;
  char *last_stranger;
  guint stranger_timer;
} TcRecorder;

/* Records what it has been saving up. */
void tc_recorder_finish (TcRecorder *self);

/* @answer is the attachment of the notice's last event. */
void tc_recorder_add_notice (TcRecorder *self, const McpttNotice *notice,
                             TcPendingResponse *answer);
void tc_recorder_add_effect (TcRecorder *self, McpttEffectKind kind, const McpttRequest *request,
                             TcSipMessage *receipt);
void tc_recorder_add_own_state (TcRecorder *self, const TcOwnState *state);
void tc_recorder_add_off_network (TcRecorder *self, McpttOffEffect effect, const McpttMonp *message,
                                  GBytes *datagram);

/* Only if its state or reason has changed. */
void tc_recorder_add_link (TcRecorder *self, TcLink *link);

/* The first is recorded at once and the rest in sums, so that nobody can fill the disk. */
void tc_recorder_add_stranger (TcRecorder *self, TcSipMessage *request);

/* The fields that a request's two events have in common. */
TcEvent tc_event_about_request (TcEventKind kind, const McpttRequest *request);
