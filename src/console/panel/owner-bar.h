/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <gtk/gtk.h>

#include "desk/desk.h"

/* Who owns an incident in the room, with Take Over and Hand To. It hides on a desk that works
 * alone.
 */
#define TC_TYPE_OWNER_BAR (tc_owner_bar_get_type ())
G_DECLARE_FINAL_TYPE (TcOwnerBar, tc_owner_bar, TC, OWNER_BAR, GtkBox)

void tc_owner_bar_show (TcOwnerBar *self, TcDesk *desk, TcIncident *incident);
