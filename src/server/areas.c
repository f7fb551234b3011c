/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/areas.h"

#include "mcptt/location.h"
#include "mcptt/uri.h"
#include "server/registry.h"

#define REPORT_PERIOD_S 60
#define REPORT_DISTANCE_M 20

/* Some radios ignore a Request until they have had a Configuration, so each gets one. Only a
 * site with areas needs its triggers. */
void
tc_areas_configure (TcDelivery *delivery, TcUser *user, const TcDevice *device)
{
  g_autoptr (GBytes) configuration =
      tc_registry_get_site (user->registry)->areas->len > 0
          ? mcptt_location_write_configuration (REPORT_PERIOD_S, REPORT_DISTANCE_M)
          : mcptt_location_write_configuration (0, 0);

  tc_delivery_send (delivery, user, device, &(TcNotification){ .location = configuration },
                    TC_DELIVER_PERSISTENTLY);
}

/* Tells of each group in @groups that is not in @others. */
static gboolean
tell_group_areas (TcDelivery *delivery, TcUser *user, const GPtrArray *groups,
                  const GPtrArray *others, McpttFlag inside)
{
  gboolean any = FALSE;

  for (guint i = 0; i < groups->len; i++)
    if (!mcptt_uris_contain (others, groups->pdata[i]))
      {
        tc_delivery_send (delivery, user, NULL,
                          &(TcNotification){ .info = { .associated_group = groups->pdata[i],
                                                       .group_area = inside } },
                          TC_DELIVER_WHILE_FRESH);
        any = TRUE;
      }

  return any;
}

void
tc_areas_update (TcDelivery *delivery, TcUser *user, const McpttPosition *position)
{
  const TcSite *site = tc_registry_get_site (user->registry);
  g_autoptr (GPtrArray) groups = g_ptr_array_new_with_free_func (g_free);
  gboolean in_alert_area = FALSE;
  gboolean changed;

  if (position->fix != MCPTT_FIX_KNOWN)
    return;

  for (guint i = 0; i < site->areas->len; i++)
    {
      const TcArea *area = &g_array_index (site->areas, TcArea, i);

      if (!tc_geo_shape_contains (area->polygon, position->latitude, position->longitude))
        continue;

      if (area->group == NULL)
        in_alert_area = TRUE;
      else if (tc_site_is_member (site, area->group, user->id))
        mcptt_uris_add (groups, area->group);
    }

  /* Leaving comes first, to make room under N2. */
  changed = tell_group_areas (delivery, user, user->group_areas, groups, MCPTT_FLAG_FALSE);
  changed |= tell_group_areas (delivery, user, groups, user->group_areas, MCPTT_FLAG_TRUE);

  if (in_alert_area != user->in_alert_area)
    {
      tc_delivery_send (
          delivery, user, NULL,
          &(TcNotification){ .info.alert_area = mcptt_flag_from_boolean (in_alert_area) },
          TC_DELIVER_WHILE_FRESH);
      changed = TRUE;
    }

  if (changed)
    {
      g_ptr_array_unref (user->group_areas);
      user->group_areas = g_steal_pointer (&groups);
      user->in_alert_area = in_alert_area;
      tc_registry_commit (user, NULL);
    }
}
