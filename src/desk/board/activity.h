/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"
#include "desk/board/change.h"

/* A line of the activity list. */
#define TC_TYPE_ACTIVITY (tc_activity_get_type ())
G_DECLARE_FINAL_TYPE (TcActivity, tc_activity, TC, ACTIVITY, GObject)

/* NULL if the change is not worth a line. */
TcActivity *tc_activity_new (const TcChange *change, const TcAccount *account);

void tc_activity_pack (TcActivity *self, TcPack *pack);

gint64 tc_activity_get_time (TcActivity *self);
const char *tc_activity_get_text (TcActivity *self);

/* "Genuine", "False alarm", "Test"; NULL for TC_FINDING_NONE. */
const char *tc_finding_get_label (TcFinding finding);

/* "Ad hoc alert", "Private alert"; NULL for a group's. */
const char *tc_alert_kind_get_label (McpttAlertKind kind);
