/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/diagnostics/check-map.h"

#include "desk/diagnostics/check-lines.h"

void
tc_check_map (const TcSiteMap *map, GArray *lines)
{
  if (map->tiles_problem != NULL)
    tc_check_lines_add (lines, TC_VERDICT_FAILED, "%s", map->tiles_problem);
}
