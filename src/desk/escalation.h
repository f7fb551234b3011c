/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* Finds the incidents that have rung for too long without an acknowledgement. */
typedef struct _TcEscalation TcEscalation;

/* It is called each second, until the board has the incident as escalated. */
typedef void (*TcEscalationFunc) (TcIncident *incident, gpointer data);

/* With @seconds 0, nothing is ever overdue. */
TcEscalation *tc_escalation_new (TcBoard *board, guint seconds, TcEscalationFunc on_overdue,
                                 gpointer data);
void tc_escalation_free (TcEscalation *self);

/* Call it after each change of the board. */
void tc_escalation_update (TcEscalation *self);
