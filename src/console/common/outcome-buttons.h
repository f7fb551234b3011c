/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* Three buttons that say what an incident turned out to be, and record it at once. */
#define TC_TYPE_OUTCOME_BUTTONS (tc_outcome_buttons_get_type ())
G_DECLARE_FINAL_TYPE (TcOutcomeButtons, tc_outcome_buttons, TC, OUTCOME_BUTTONS, GtkBox)

/* @finding is the one on record, which shows as chosen. @desk must outlive the widget's use. */
void tc_outcome_buttons_show (TcOutcomeButtons *self, TcDesk *desk, TcIncident *incident,
                              TcFinding finding);
