/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/agent.h"

/* A TcRoute is the way to one device. */
typedef struct
{
  TcSipAddress address;
  guint16 connection_port; /* of its own connection to us, which we prefer while it is open; or 0 */
} TcRoute;

/* The way back to whoever sent @request. @core is the core's entry if it came through the core. */
TcRoute tc_route_from_request (TcSipMessage *request, const TcSipAddress *core);

gboolean tc_route_equal (const TcRoute *a, const TcRoute *b);
TcSipAddress tc_route_get_next_hop (const TcRoute *self, TcSipAgent *agent);
