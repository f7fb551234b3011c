/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/locate.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/locate.h"
#include "mcptt/location.h"
#include "mcptt/uri.h"
#include "server/registry.h"
#include "server/reply.h"

#define MAX_TARGETS 100
#define MAX_REQUESTS 16
#define REQUEST_LIFETIME (60 * G_TIME_SPAN_SECOND)

static gboolean
may_ask (const TcUser *asker)
{
  return (asker->subscriber->profile->rights & MCPTT_RIGHT_LOCATE) != 0;
}

/* Our own rule: the right reaches as far as the asker's groups do. */
static gboolean
share_a_group (const TcUser *asker, const TcUser *target)
{
  const TcSite *site = tc_registry_get_site (asker->registry);
  GHashTableIter iter;
  gpointer group;

  g_hash_table_iter_init (&iter, site->groups);
  while (g_hash_table_iter_next (&iter, NULL, &group))
    if (mcptt_group_has_member (group, asker->id) && mcptt_group_has_member (group, target->id))
      return TRUE;

  return FALSE;
}

/* Under an ID of ours, so that the target learns nothing of the asker and cannot answer for
 * another. */
static void
ask (TcDelivery *delivery, TcUser *asker, TcUser *target, const char *request_id)
{
  TcLocationRequest request = { g_uuid_string_random (), g_strdup (asker->id),
                                g_strdup (request_id), g_get_monotonic_time () + REQUEST_LIFETIME };
  g_autoptr (GBytes) xml = mcptt_locate_write_request (request.id);

  if (target->location_requests->len == MAX_REQUESTS)
    g_array_remove_index (target->location_requests, 0);
  g_array_append_val (target->location_requests, request);

  tc_delivery_send (delivery, target, NULL, &(TcNotification){ .location = xml }, TC_DELIVER_ONCE);
  tc_program_say (_ ("%s asked where %s is"), asker->id, target->id);
}

void
tc_locate_handle_request (TcDelivery *delivery, TcUser *asker, TcSipMessage *message,
                          const char *request_id)
{
  g_autoptr (GBytes) list = tc_sip_message_find_part (message, MCPTT_TYPE_TARGETS);
  g_autoptr (GPtrArray) targets = may_ask (asker) ? mcptt_locate_read_targets (list) : NULL;

  if (targets == NULL || targets->len == 0 || targets->len > MAX_TARGETS)
    {
      tc_reply (message, 403,
                targets == NULL ? MCPTT_WARNING_MAY_NOT_LOCATE : MCPTT_WARNING_BAD_TARGETS);
      return;
    }

  tc_sip_message_reply (message, 200, NULL);
  for (guint i = 0; i < targets->len; i++)
    {
      TcUser *target = tc_registry_find (asker->registry, targets->pdata[i]);

      if (target != NULL && target->subscriber->partner == NULL && share_a_group (asker, target))
        ask (delivery, asker, target, request_id);
    }
}

void
tc_locate_handle_report (TcDelivery *delivery, TcUser *target, GBytes *xml)
{
  g_auto (McpttLocateReport) report = { NULL };

  if (target->location_requests->len == 0 || !mcptt_locate_read_report (xml, &report))
    return;

  for (guint i = 0; i < target->location_requests->len; i++)
    {
      const TcLocationRequest *request =
          &g_array_index (target->location_requests, TcLocationRequest, i);
      TcUser *asker = tc_registry_find (target->registry, request->asker);
      g_autoptr (GBytes) answer = NULL;

      if (g_strcmp0 (request->id, report.id) != 0)
        continue;

      answer = mcptt_location_write_report (&(McpttReport){
          .report_id = request->request_id, .user = target->id, .position = report.position });
      if (asker != NULL && may_ask (asker) && g_get_monotonic_time () < request->expires)
        tc_delivery_send (delivery, asker, NULL, &(TcNotification){ .location = answer },
                          TC_DELIVER_ONCE);

      g_array_remove_index (target->location_requests, i);
      return;
    }
}
