/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "mcptt/notice.h"
#include "sip/message.h"

/* Tells a MESSAGE that is meant for us from one that only reaches us. Another user can register our
 * address as theirs, and the network then brings us what it has to say to them. */

/* Always TRUE for an emergency, whoever it is addressed to. */
gboolean tc_addressee_may_obey (const TcAccount *account, TcSipMessage *message,
                                const McpttNotice *notice);
