/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* The steps of an incident's procedure, with who has ticked each and when. */
#define TC_TYPE_CHECKLIST (tc_checklist_get_type ())
G_DECLARE_FINAL_TYPE (TcChecklist, tc_checklist, TC, CHECKLIST, GtkBox)

void tc_checklist_show (TcChecklist *self, TcDesk *desk, TcIncident *incident);

/* Gives the first open step the focus. */
void tc_checklist_focus (TcChecklist *self);
