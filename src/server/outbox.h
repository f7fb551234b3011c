/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/dialog.h"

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

typedef enum
{
  TC_DELIVER_PERSISTENTLY, /* again and again, until the device has answered */
  TC_DELIVER_ONCE,         /* and only while fresh: a stale receipt could be taken for another's */
} TcDeliveryMode;

/* The device is answering again, and has missed messages for good. */
typedef void (*TcOutboxGapFunc) (gpointer data);

TcOutbox *tc_outbox_new (TcSipAgent *agent, const char *from, const char *to,
                         TcOutboxGapFunc on_gap, gpointer data);
void tc_outbox_free (TcOutbox *self);

/* With @restart, what is under way is given up and sent again at once. */
void tc_outbox_set_route (TcOutbox *self, const TcRoute *route, gboolean restart);
void tc_outbox_push (TcOutbox *self, const TcSipContent *content, TcDeliveryMode mode);
