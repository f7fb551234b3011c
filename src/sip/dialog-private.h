/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. Sends a request that has been built already. */

#include "sip/dialog.h"
#include "sip/sofia.h"

/* Sends the complete MESSAGE @msg, which it takes, in a dialog that has no other use. If @msg is
 * NULL, the result is a failure. */
TcSipDialog *tc_sip_dialog_send_alone (TcSipAgent *agent, msg_t *msg, const TcSipAddress *next_hop,
                                       TcSipResultFunc on_result, gpointer data);
