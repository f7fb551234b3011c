/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "console/history/history.h"

/* The latest of an incident's notes and timeline, newest first. */
#define TC_TYPE_INCIDENT_LOG (tc_incident_log_get_type ())
G_DECLARE_FINAL_TYPE (TcIncidentLog, tc_incident_log, TC, INCIDENT_LOG, GtkBox)

void tc_incident_log_set_history (TcIncidentLog *self, TcHistory *history);

/* 0 for none. */
void tc_incident_log_set_incident (TcIncidentLog *self, gint64 id);
