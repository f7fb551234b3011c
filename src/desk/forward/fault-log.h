/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"
#include "desk/faults.h"
#include "desk/journal/journal.h"

/* Journals the start and the end of each of the desk's faults, so that they can be forwarded like
 * any other event. A fault that the last run left open gets its end too. */
typedef struct _TcFaultLog TcFaultLog;

TcFaultLog *tc_fault_log_new (const TcConfig *config, TcBoard *board, TcJournal *journal,
                              TcFaults *faults);
void tc_fault_log_free (TcFaultLog *self);

/* TC_FAULT_FORWARD is journalled for each target by itself. @cause is NULL when it has ended. */
void tc_fault_log_set_target (TcFaultLog *self, const char *target, const char *cause);
