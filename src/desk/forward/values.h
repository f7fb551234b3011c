/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/incident.h"
#include "desk/config/config-forward.h"

/* What a template or a CAP message can say of one event: the fields of its @line, over those of
 * its @incident's alert, and a summary for people. @incident may be NULL. */
JsonObject *tc_forward_values_collect (const TcForwardSetup *setup, const char *message_id,
                                       const char *line, TcIncident *incident);

/* The words with which their summary begins. */
const char *tc_forward_values_get_label (JsonObject *values);

gboolean tc_forward_values_is_true (JsonObject *values, const char *name);
