/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"

/* TcLease keeps a registration, publication or subscription alive, by asking for it again before
 * the time that the server has granted is over. */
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
  /* The seconds that a 2xx grants, or -1. If this is NULL, the Expires header has them. */
  gint64 (*read_granted) (TcSipMessage *response, gpointer data);
} TcLeaseHandlers;

/* What is asked for. The strings must outlive the lease. */
typedef struct
{
  TcSipMethod method;
  const char *uri;
  const char *to;
  const char *event; /* NULL for TC_SIP_REGISTER */
  guint32 expires;
} TcLeaseTerms;

/* Those of @event at the MCPTT server, for ever. */
TcLeaseTerms tc_lease_terms_for_service (TcConnection *connection, TcSipMethod method,
                                         const char *event);

TcLease *tc_lease_new (TcConnection *connection, const TcLeaseTerms *terms,
                       const TcLeaseHandlers *handlers, gpointer data);
void tc_lease_free (TcLease *self);

/* Asks for it, or says again what is wanted. */
void tc_lease_request (TcLease *self);

/* Renews a held one ahead of time, unless that is under way. It stays held meanwhile. */
void tc_lease_refresh (TcLease *self);

/* Gives it up. The state is TC_LEASE_ASKING until the server has answered. */
void tc_lease_release (TcLease *self);

/* Drops it without a word, as the server has done. */
void tc_lease_forget (TcLease *self);

/* Whether @notify is this subscription's. If so, follows its Subscription-State. */
gboolean tc_lease_owns (TcLease *self, TcSipMessage *notify);
void tc_lease_follow (TcLease *self, TcSipMessage *notify);

TcLeaseState tc_lease_get_state (TcLease *self);

/* Why it has failed, in plain words, while the state is TC_LEASE_FAILED. */
const char *tc_lease_get_failure (TcLease *self);
