/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/cursor.h"
#include "server/notification.h"
#include "server/route.h"
#include "sip/client-transactions.h"

/* A TcAttempt is one try at telling one device one thing: within the group's call if that is the
 * way to reach it, and by MESSAGE if it is not or if that fails. */
typedef struct _TcAttempt TcAttempt;

/* Where a device takes its requests. */
typedef struct
{
  char *uri;
  char *to;
  TcRoute route;
} TcTarget;

/* Offers @notification to the call of its group. If this returns TRUE, the call has sent it, and
 * must call tc_attempt_leave_call() later. */
typedef gboolean (*TcCallFunc) (const TcReader *reader, const TcNotification *notification,
                                TcAttempt *attempt, gpointer data);

/* What all attempts send with. */
typedef struct
{
  const char *psi;
  TcSipAgent *agent;
  TcSipClientTransactions *transactions;
  TcCallFunc send_in_call;
  gpointer call_data;
  TcMessageTemplate template;
} TcSender;

/* The attempt is gone by the time @on_result runs, which is never before this returns. @reader and
 * @target must outlast it. */
TcAttempt *tc_attempt_start (TcSender *sender, const TcReader *reader, const TcTarget *target,
                             const TcNotification *notification, gboolean may_use_call,
                             TcSipClientResultFunc on_result, gpointer data);

/* No result comes. */
void tc_attempt_abandon (TcAttempt *self);

/* For the call: the device has accepted its INVITE, and the call has done with the attempt. */
void tc_attempt_confirm (TcAttempt *self);
void tc_attempt_leave_call (TcAttempt *self);
