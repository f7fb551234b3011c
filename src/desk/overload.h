/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"
#include "desk/journal/journal.h"

/* Decides when the desk cannot take another alert, and journals that it did not. */
typedef struct _TcOverload TcOverload;

#define TC_OVERLOAD_RETRY_AFTER_S 5

TcOverload *tc_overload_new (TcJournal *journal, TcBoard *board, guint max_alerts);

/* Journals what it has been saving up. */
void tc_overload_free (TcOverload *self);

/* If not, the alert counts as refused. */
gboolean tc_overload_admits (TcOverload *self, const McpttNotice *notice, TcSipMessage *request);
