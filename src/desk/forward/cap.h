/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/incident.h"
#include "desk/config/config-forward.h"

/* An event as a message of the Common Alerting Protocol 1.2. */

#define TC_CAP_CONTENT_TYPE "application/cap+xml"

typedef struct
{
  const TcForwardSetup *setup;
  TcTopic topic;
  gint64 time;
  JsonObject *values;              /* from desk/forward/values.h */
  const TcIncidentState *incident; /* NULL if it is about the desk */
  const char *first_id;            /* of the incident's first message; NULL for that one */
} TcCapSource;

char *tc_cap_write (const TcCapSource *source);
