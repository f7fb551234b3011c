/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/urgency.h"

TcUrgency
tc_urgency_for_incident (TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->stage == TC_INCIDENT_CANCELLED || state->stage == TC_INCIDENT_CLOSED)
    return TC_URGENCY_ENDED;

  return state->acknowledged_time != 0 ? TC_URGENCY_ACKNOWLEDGED : TC_URGENCY_RINGING;
}

const char *
tc_urgency_get_icon_name (TcUrgency urgency)
{
  static const char *const icons[] = { "tc-ended-symbolic", "tc-acknowledged-symbolic",
                                       "tc-alert-symbolic" };

  return icons[urgency];
}

const char *
tc_urgency_get_css_class (TcUrgency urgency)
{
  static const char *const styles[] = { "ended", "acknowledged", "ringing" };

  return styles[urgency];
}
