/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/config/config.h"
#include "desk/faults.h"
#include "desk/journal/journal.h"

/* Passes a desk's events on to the targets of its configuration, and shows their problems as
 * TC_FAULT_FORWARD. docs/forwarding.md is its manual. */
typedef struct _TcForwarding TcForwarding;

/* Make it before @board gets the first event of this run. All four must outlive it. */
TcForwarding *tc_forwarding_new (const TcConfig *config, TcBoard *board, TcJournal *journal,
                                 TcFaults *faults);
void tc_forwarding_start (TcForwarding *self);
void tc_forwarding_free (TcForwarding *self);

/* Call it when the desk is idle, before a checkpoint is saved. */
void tc_forwarding_save (TcForwarding *self);

/* Of the target at @index in the configuration. NULL if it has none. */
const char *tc_forwarding_get_problem (TcForwarding *self, guint index);
