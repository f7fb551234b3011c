/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"

/* A registration, publication or subscription, kept alive for as long as the server grants it. */
typedef struct _TcLease TcLease;

typedef enum
{
  TC_LEASE_IDLE,
  TC_LEASE_ASKING,
  TC_LEASE_HELD,
  TC_LEASE_FAILED
} TcLeaseState;

typedef struct
{
  /* Adds the headers and the body that say what is wanted. */
  void (*compose) (TcLease *lease, TcSipContent *content, gpointer data);
  /* After each answer. @result is NULL when a NOTIFY has ended a subscription. */
  void (*changed) (TcLease *lease, const TcSipResult *result, gpointer data);
} TcLeaseHandlers;

/* @event is the Event header's value, and NULL for TC_SIP_REGISTER. */
TcLease *tc_lease_new (TcConnection *connection, TcSipMethod method, const char *event,
                       const TcLeaseHandlers *handlers, gpointer data);
void tc_lease_free (TcLease *self);

/* Asks for it, or says again what is wanted. */
void tc_lease_request (TcLease *self);

/* Gives it up. The state is TC_LEASE_ASKING until the server has answered. */
void tc_lease_release (TcLease *self);

/* Drops it without a word, as the server has done. */
void tc_lease_forget (TcLease *self);

/* Whether @notify is this subscription's. If so, follows its Subscription-State. */
gboolean tc_lease_owns (TcLease *self, TcSipMessage *notify);
void tc_lease_follow (TcLease *self, TcSipMessage *notify);

TcLeaseState tc_lease_get_state (TcLease *self);

/* In plain words, while the state is TC_LEASE_FAILED. */
const char *tc_lease_get_failure (TcLease *self);
