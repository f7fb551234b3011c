/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <adwaita.h>

#include "desk/desk.h"

/* The header's count of the desks on duty, and behind it who they are and what they hear. */
#define TC_TYPE_ROOM_BUTTON (tc_room_button_get_type ())
G_DECLARE_FINAL_TYPE (TcRoomButton, tc_room_button, TC, ROOM_BUTTON, AdwBin)

/* It hides for NULL, and for a desk that works alone. */
void tc_room_button_set_desk (TcRoomButton *self, TcDesk *desk);
