/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/dialog.h"

/* A MESSAGE for many recipients. The headers that they share are parsed and encoded once. */
typedef struct _TcSipCircular TcSipCircular;

TcSipCircular *tc_sip_circular_new (TcSipAgent *agent, const char *from,
                                    const TcSipContent *shared);

/* Copies that are under way are not affected. */
void tc_sip_circular_free (TcSipCircular *self);

/* Sends one copy, to which @own adds headers and the body, under a Call-ID of its own. The dialog
 * is good for nothing but to wait for @on_result, as after tc_sip_dialog_send(). A challenge is not
 * answered. */
TcSipDialog *tc_sip_circular_send (TcSipCircular *self, const char *to,
                                   const TcSipAddress *next_hop, const TcSipContent *own,
                                   TcSipResultFunc on_result, gpointer data);
