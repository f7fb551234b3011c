/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

#include "desk/board.h"

/* The desktop's notifications: one for all the alerts, and one for all the faults. */
typedef struct _TcNotifier TcNotifier;

TcNotifier *tc_notifier_new (TcBoard *board, GApplication *application, gboolean is_exercise);
void tc_notifier_free (TcNotifier *self);

/* Call after each change of the board. With @is_news, the alerts' notification shows anew. */
void tc_notifier_update_alerts (TcNotifier *self, gboolean is_news);

void tc_notifier_set_fault (TcNotifier *self, gboolean has_fault);
