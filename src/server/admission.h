/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "mcptt/profile.h"
#include "sip/message.h"

/* TcAdmission is the overload control of 12.1.2.1 and 12.1.3.1 step 1. While there is room, anybody
 * may use all of the server's capacity. Once there is none, each sender still has a share. */
typedef struct _TcAdmission TcAdmission;

/* @capacity is in requests a second. */
TcAdmission *tc_admission_new (guint capacity);
void tc_admission_free (TcAdmission *self);

/* Whether to serve @request of @sender. If not, it is answered. @info may be NULL. */
gboolean tc_admission_admit (TcAdmission *self, TcSipMessage *request, const McpttInfo *info,
                             const char *sender, McpttRights rights);
