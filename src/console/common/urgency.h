/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/incident.h"

/* How pressing an incident is, shown alike on its row, its marker and its panel. */

/* From the least pressing to the most. */
typedef enum
{
  TC_URGENCY_ENDED,
  TC_URGENCY_ACKNOWLEDGED,
  TC_URGENCY_RINGING
} TcUrgency;

TcUrgency tc_urgency_for_incident (TcIncident *incident);
const char *tc_urgency_get_icon_name (TcUrgency urgency);
const char *tc_urgency_get_css_class (TcUrgency urgency);
