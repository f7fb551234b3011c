/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "geo/site-map.h"

/* What a check says of the map files. */

/* Adds TcCheckLines. Any thread may do this. */
void tc_check_map (const TcSiteMap *map, GArray *lines);
