/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <shumate/shumate.h>

/* Tiles that we paint ourselves, off the main thread. */
#define TC_TYPE_BASE_MAP (tc_base_map_get_type ())
G_DECLARE_FINAL_TYPE (TcBaseMap, tc_base_map, TC, BASE_MAP, ShumateMapSource)

/* The world, or a transparent sheet, under the site's @shapes, which may be NULL. */
ShumateMapSource *tc_base_map_new (gboolean with_world, GPtrArray *shapes, gboolean dark,
                                   int scale);
