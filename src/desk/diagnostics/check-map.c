/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/diagnostics/check-map.h"

#include "desk/diagnostics/check-lines.h"

void
tc_check_map (const TcSiteMap *map, GArray *lines)
{
  static const TcVerdict verdicts[] = { [TC_MAP_READ] = TC_VERDICT_OK,
                                        [TC_MAP_HINT] = TC_VERDICT_NOTE,
                                        [TC_MAP_PARTIAL] = TC_VERDICT_NOTE,
                                        [TC_MAP_UNUSABLE] = TC_VERDICT_FAILED };

  for (guint i = 0; i < map->findings->len; i++)
    {
      const TcMapFinding *finding = &g_array_index (map->findings, TcMapFinding, i);

      tc_check_lines_add (lines, verdicts[finding->outcome], "%s", finding->text);
    }
}
