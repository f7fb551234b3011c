/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/letter.h"

/* How to reach one device. */
typedef struct
{
  TcSipAddress address;
  guint16 connection_port; /* of its own connection to us, which we prefer while it is open; or 0 */
} TcRoute;

TcSipAddress tc_route_get_next_hop (const TcRoute *self, TcSipAgent *agent);

/* The MESSAGEs for one device. They go one at a time (RFC 3428 8), so that a cancellation never
 * overtakes its alert, and a dead device holds up nobody else's. */
typedef struct _TcOutbox TcOutbox;

/* Another way to deliver a message, which is tried first when its turn comes. @start must see to
 * it that tc_attempt_end() is called, now or later. */
typedef struct _TcAttempt TcAttempt;

typedef struct
{
  void (*start) (TcAttempt *attempt, const char *delivery_id, gpointer data);
  gpointer data;
  GDestroyNotify free_data;
} TcDetour;

void tc_attempt_set_delivered (TcAttempt *self, gboolean delivered);
void tc_attempt_end (TcAttempt *self);

/* The device has missed a message for good. */
typedef void (*TcOutboxGapFunc) (gpointer data);

TcOutbox *tc_outbox_new (TcSipAgent *agent, const char *mcptt_id, const char *to,
                         TcOutboxGapFunc on_gap, gpointer data);
void tc_outbox_free (TcOutbox *self);

/* With @restart, what is under way is given up and sent again at once. */
void tc_outbox_set_route (TcOutbox *self, const TcRoute *route, gboolean restart);

/* @detour may be NULL. */
void tc_outbox_push (TcOutbox *self, TcLetter *letter, const TcDetour *detour);
