/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/feed.h"
#include "server/group-logs.h"

/* A feed record is how far one device has got, as the store keeps it: its cursors, and the numbers
 * of the changes behind them that it has not answered. */

JsonObject *tc_feed_record_write (TcFeed *feed);

/* A feed whose device is away. NULL if @record describes none. */
TcFeed *tc_feed_record_read (JsonObject *record, TcFeedContext *context, TcGroupLogs *logs);
