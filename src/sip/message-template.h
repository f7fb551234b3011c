/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/dialog.h"

/* A MESSAGE for many recipients. The headers that they share are parsed and encoded once. */
typedef struct _TcSipMessageTemplate TcSipMessageTemplate;

TcSipMessageTemplate *tc_sip_message_template_new (TcSipAgent *agent, const char *from,
                                                   const TcSipContent *shared);

/* Copies that are under way are not affected. */
void tc_sip_message_template_free (TcSipMessageTemplate *self);

/* Sends one copy, to which @own adds headers and the body, under a Call-ID of its own. The dialog
 * is good for nothing but to wait for @on_result, as after tc_sip_dialog_send(). A challenge is not
 * answered. */
TcSipDialog *tc_sip_message_template_send (TcSipMessageTemplate *self, const char *to,
                                           const TcSipAddress *next_hop, const TcSipContent *own,
                                           TcSipResultFunc on_result, gpointer data);
