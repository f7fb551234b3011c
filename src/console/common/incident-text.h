/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/desk.h"

/* An incident in words, for its row and its panel. */

/* With the functional alias, if there is one. */
char *tc_incident_text_name (TcIncident *incident, TcDesk *desk);

/* "ALERT · OVERDUE", "Acknowledged, still active", "Ended by Unit 7". */
char *tc_incident_text_stage (TcIncident *incident, TcDesk *desk);

/* The group's name, or the kind of an alert that has none. */
const char *tc_incident_text_group (TcIncident *incident);

/* Since it was raised, up to its end. */
char *tc_incident_text_elapsed (TcIncident *incident);

/* The coordinates and their age, or why there are none. */
char *tc_incident_text_position (TcIncident *incident);

/* Whatever else the dispatcher must know before acting, a line each. */
char *tc_incident_text_caveats (TcIncident *incident, TcDesk *desk);

/* In a room, the latest note with its writer's name; else NULL. */
char *tc_incident_text_last_note (TcIncident *incident);
