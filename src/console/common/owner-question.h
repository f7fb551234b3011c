/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/board/incident.h"

/* In a dialog that would end a colleague's incident: their name, the last note, and a box to tick.
 * It hides while the incident is nobody else's. Emits "changed". */
#define TC_TYPE_OWNER_QUESTION (tc_owner_question_get_type ())
G_DECLARE_FINAL_TYPE (TcOwnerQuestion, tc_owner_question, TC, OWNER_QUESTION, GtkBox)

void tc_owner_question_set_incident (TcOwnerQuestion *self, TcIncident *incident);

/* Whether there is nothing to ask, or the box has been ticked since the owner or the note changed.
 */
gboolean tc_owner_question_is_answered (TcOwnerQuestion *self);
