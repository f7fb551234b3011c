/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. TcSipAcceptor limits what the connections of strangers cost. sofia-sip takes
 * every connection ahead of all other work, and keeps it until the descriptors run out. A
 * connection is a stranger's until a request that came over it has been granted. */

#include "sip/address.h"
#include "sip/sofia.h"

typedef struct _TcSipAcceptor TcSipAcceptor;

/* For the TCP sockets on which @nta listens at @port, if it has any. */
TcSipAcceptor *tc_sip_acceptor_new (nta_agent_t *nta, guint16 port);
void tc_sip_acceptor_free (TcSipAcceptor *self);

/* One of these is called for each answer to a request that came over TCP from @peer. */
void tc_sip_acceptor_note_granted (TcSipAcceptor *self, const TcSipAddress *peer);
void tc_sip_acceptor_note_refused (TcSipAcceptor *self, const TcSipAddress *peer);
