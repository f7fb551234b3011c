/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* When the widgets are to catch up with a board. It emits "refresh" after each change or, in a
 * flood, a few times a second: drawing each of a thousand alerts would leave no time to take them
 * in. The tone does not wait for it. */
#define TC_TYPE_PACE (tc_pace_get_type ())
G_DECLARE_FINAL_TYPE (TcPace, tc_pace, TC, PACE, GObject)

/* The board owns it. */
TcPace *tc_pace_of (TcBoard *board);

gboolean tc_pace_is_flooded (TcPace *self);
