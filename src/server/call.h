/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/control.h"
#include "server/notification.h"
#include "sip/session.h"

/* The signalling of one group's prearranged call (10.1.1.4): who is in it, and what they are sent.
 * There is a call for as long as anybody has joined. */
typedef struct _TcCall TcCall;

typedef struct
{
  /* Its INVITE did not get through, so it may not know what the INVITE said. */
  void (*missed) (TcDevice *device, gpointer data);
  void (*ended) (gpointer data);
} TcCallHandlers;

TcCall *tc_call_new (TcRegistry *registry, const char *group, const TcCallHandlers *handlers,
                     gpointer data);
void tc_call_free (TcCall *self);

gboolean tc_call_is_ongoing (TcCall *self);

/* Answers an INVITE or re-INVITE that @verdict grants. */
void tc_call_answer (TcCall *self, TcUser *user, TcSipMessage *invite, const TcRoute *route,
                     const McpttVerdict *verdict);

/* Invites @device, with @news in the INVITE. */
void tc_call_invite (TcCall *self, TcDevice *device, const TcNotification *news,
                     const char *priority);

/* If @device has joined, queues @news as a re-INVITE, with @fallback as a MESSAGE should that fail.
 */
gboolean tc_call_tell (TcCall *self, TcDevice *device, const TcNotification *news,
                       TcLetter *fallback, const char *priority);

gboolean tc_call_has_joined (TcCall *self, const TcDevice *device);

/* Ends the sessions of users who are no longer affiliated. */
void tc_call_review (TcCall *self, TcUser *user);

/* The group of the call that @session is in, or NULL unless it is @user's. */
const char *tc_call_get_group (TcSipSession *session, const TcUser *user);
