/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/control.h"
#include "server/attempt.h"
#include "server/group-log.h"
#include "server/leg.h"

/* A TcCall is the signalling of one group's prearranged call (10.1.1.4): who is in it, and what
 * they are sent. There is a call for as long as anybody has joined. */
typedef struct _TcCall TcCall;

typedef void (*TcCallEndedFunc) (gpointer data);

TcCall *tc_call_new (TcRegistry *registry, TcRelay *relay, TcGroupLog *log,
                     TcCallEndedFunc on_ended, gpointer data);
void tc_call_free (TcCall *self);

gboolean tc_call_is_ongoing (TcCall *self);

/* Lets in the sender of an INVITE or re-INVITE that has been granted. @device may be NULL.
 * @declared is the state of the group that it has been granted to start. */
void tc_call_accept (TcCall *self, TcUser *user, const TcDevice *device, TcSipMessage *invite,
                     const TcRoute *route, McpttPriority declared);

/* Call after each change in the group's log, which decides who pre-empts whom. @user is whose alert
 * it was, or NULL if the group's state has changed. */
void tc_call_follow_log (TcCall *self, const char *user);

/* Answers an @invite that has been accepted, however much later. */
void tc_call_answer (TcCall *self, TcSipMessage *invite, const McpttVerdict *verdict);

/* Invites the devices of every affiliated member but @caller, now or from tc_call_notify(). */
void tc_call_invite_members (TcCall *self, const TcUser *caller, const char *priority);
void tc_call_invite_when_notified (TcCall *self, const TcUser *caller);

/* Sends @notification in a re-INVITE if the device has joined, or in an INVITE if it is due one.
 * Otherwise it returns FALSE. */
gboolean tc_call_notify (TcCall *self, const TcReader *reader, const TcNotification *notification,
                         const char *priority, TcAttempt *attempt);

/* Ends the sessions of users who are no longer affiliated. */
void tc_call_review (TcCall *self, TcUser *user);
