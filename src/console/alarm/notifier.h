/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gio/gio.h>

#include "desk/board/board.h"

/* The desktop's notifications: one each for the alerts, the faults, and a sign-in that is ending.
 */
typedef struct _TcNotifier TcNotifier;

TcNotifier *tc_notifier_new (TcBoard *board, GApplication *application, gboolean is_exercise);
void tc_notifier_free (TcNotifier *self);

/* Call after each change of the board. With @is_news, the alerts' notification shows anew. */
void tc_notifier_update_alerts (TcNotifier *self, gboolean is_news);

void tc_notifier_set_fault (TcNotifier *self, gboolean has_fault);
void tc_notifier_set_sign_in_ending (TcNotifier *self, gboolean is_ending);
