/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"

/* Looks for damage in the journal, off the main thread, and marks it for the next start. A start
 * from a checkpoint does not read the older records, and so would never find it. */
typedef struct _TcJournalScan TcJournalScan;

TcJournalScan *tc_journal_scan_start (const TcConfig *config);

/* Stops it, if it has not finished. */
void tc_journal_scan_free (TcJournalScan *self);
