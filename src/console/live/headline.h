/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/alarm/alarm.h"

/* The line above the board that says how things stand. It is never calm while anybody is in danger.
 */
#define TC_TYPE_HEADLINE (tc_headline_get_type ())
G_DECLARE_FINAL_TYPE (TcHeadline, tc_headline, TC, HEADLINE, GtkBox)

void tc_headline_set_desk (TcHeadline *self, TcDesk *desk, TcAlarm *alarm);

/* The number that it leads with: of the alerts that ring or, if none does, of those active. */
guint tc_headline_count (const TcBoardState *state);
