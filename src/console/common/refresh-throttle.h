/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "desk/board/board.h"

/* When the widgets are to catch up with a board. It emits "refresh" after each change or, in a
 * flood, a few times a second: drawing each of a thousand alerts would leave no time to take them
 * in. The tone does not wait for it. "follow-up" comes a frame later, for the map, the panel and
 * counts, so that a new row does not wait for them. */
#define TC_TYPE_REFRESH_THROTTLE (tc_refresh_throttle_get_type ())
G_DECLARE_FINAL_TYPE (TcRefreshThrottle, tc_refresh_throttle, TC, REFRESH_THROTTLE, GObject)

/* The board owns it. */
TcRefreshThrottle *tc_refresh_throttle_get_for_board (TcBoard *board);

gboolean tc_refresh_throttle_is_flooded (TcRefreshThrottle *self);
