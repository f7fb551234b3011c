/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/forward/message.h"

/* The messages that a target has yet to get, and that are not in memory. They are made again by
 * folding the journal into a board of their own. Any one thread at a time may use it. */
typedef struct _TcForwardBacklog TcForwardBacklog;

/* From after @start or, with NULL, after the stored cursor. A target without one has no backlog. */
TcForwardBacklog *tc_forward_backlog_new (const TcConfig *config, const TcForwardSetup *setup,
                                          const TcForwardCursor *start);
void tc_forward_backlog_free (TcForwardBacklog *self);

/* Reads a little further, but not beyond event @until, and adds to @messages. */
gboolean tc_forward_backlog_read (TcForwardBacklog *self, gint64 until, GQueue *messages,
                                  GError **error);

/* These two hold once a read has succeeded. */
TcForwardCursor tc_forward_backlog_get_start (TcForwardBacklog *self);
gboolean tc_forward_backlog_has_reached (TcForwardBacklog *self, gint64 seq);
