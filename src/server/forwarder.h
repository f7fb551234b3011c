/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/controlling.h"

/* TcForwarder takes our users' requests about a partner's groups to that partner's controlling
 * function, and its responses back (12.1.2.1 steps 5 to 12). */
typedef struct _TcForwarder TcForwarder;

TcForwarder *tc_forwarder_new (const TcServerConfig *config, TcRegistry *registry,
                               TcDelivery *delivery, TcSipClientTransactions *transactions);
void tc_forwarder_free (TcForwarder *self);

/* Answers @request, now or when the partner has. Of an INVITE it passes on the alert alone. */
void tc_forwarder_send (TcForwarder *self, const TcPartner *partner,
                        const TcControlRequest *request);
