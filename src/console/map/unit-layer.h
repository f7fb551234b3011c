/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <shumate/shumate.h>

#include "desk/desk.h"

/* The units on the map, as quiet dots under the callers. They have names where there is room. */
#define TC_TYPE_UNIT_LAYER (tc_unit_layer_get_type ())
G_DECLARE_FINAL_TYPE (TcUnitLayer, tc_unit_layer, TC, UNIT_LAYER, ShumateLayer)

TcUnitLayer *tc_unit_layer_new (ShumateViewport *viewport, TcDesk *desk);
