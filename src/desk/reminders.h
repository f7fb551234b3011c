/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* Finds the incidents that have been acknowledged, and then left alone for too long. */
typedef struct _TcReminders TcReminders;

/* Is to record TC_EVENT_REMINDED. */
typedef void (*TcReminderFunc) (TcIncident *incident, gpointer data);

/* With 0 @seconds it finds none. @board must outlive it. */
TcReminders *tc_reminders_new (TcBoard *board, guint seconds, TcReminderFunc on_due, gpointer data);
void tc_reminders_free (TcReminders *self);

/* Call after each change of the board. */
void tc_reminders_update (TcReminders *self);
