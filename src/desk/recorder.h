/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/client.h"
#include "desk/board/board.h"
#include "desk/journal/journal.h"
#include "desk/units/roster.h"

/* The client's listener. It turns what the client hears into events, and appends them to the
 * journal. A request gets its response once the journal has its events. */
typedef struct _TcRecorder TcRecorder;

/* All four must outlive it. With @max_alerts on @board, it refuses more. */
TcRecorder *tc_recorder_new (const TcAccount *account, TcJournal *journal, TcBoard *board,
                             TcRoster *roster, guint max_alerts);
/* Records the counts that it has been saving up. */
void tc_recorder_free (TcRecorder *self);

const TcListener *tc_recorder_get_listener (TcRecorder *self);

/* Records whatever has changed of the link and the account. */
void tc_recorder_follow_link (TcRecorder *self, TcLink *link);

/* The fields that a request's two events have in common. */
TcEvent tc_event_about_request (TcEventKind kind, const McpttRequest *request);
