/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/history/history.h"
#include "console/voice/talk-bar.h"

/* All that it takes to work one incident: place, actions, talking, units, checklist, notes and
 * timeline. */
#define TC_TYPE_INCIDENT_PANEL (tc_incident_panel_get_type ())
G_DECLARE_FINAL_TYPE (TcIncidentPanel, tc_incident_panel, TC, INCIDENT_PANEL, GtkBox)

void tc_incident_panel_set_history (TcIncidentPanel *self, TcHistory *history);

TcTalkBar *tc_incident_panel_get_talk_bar (TcIncidentPanel *self);

/* @incident may be NULL. */
void tc_incident_panel_set_incident (TcIncidentPanel *self, TcIncident *incident);

typedef enum
{
  TC_PANEL_CHECKLIST,
  TC_PANEL_UNITS,
  TC_PANEL_NOTE,
  TC_PANEL_OUTCOME
} TcPanelPart;

void tc_incident_panel_focus (TcIncidentPanel *self, TcPanelPart part);
