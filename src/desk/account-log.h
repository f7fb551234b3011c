/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/link.h"
#include "desk/journal/journal.h"

/* Journals what the operator's services change while the desk runs: rights, the documents' health
 * and the sign-in. It starts as all zeros. */
typedef struct
{
  gboolean knows_rights;
  McpttRights rights;
  gboolean is_stale;
  TcLoginState login;
} TcAccountLog;

void tc_account_log_follow (TcAccountLog *self, TcLink *link, TcJournal *journal);
