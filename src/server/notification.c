/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/notification.h"

#include "mcptt/body.h"
#include "mcptt/service.h"

/* 6.3.3.1.11, 6.3.3.1.20 and 6.3.2.2.11 */
GBytes *
tc_notification_compose (const TcNotification *self, const TcDevice *device, TcSipContent *headers)
{
  McpttInfo info = self->info;

  tc_sip_content_add_header (headers, "Accept-Contact", "%s", MCPTT_ACCEPT_ICSI);
  tc_sip_content_add_header (headers, "Accept-Contact", "%s", MCPTT_ACCEPT_FEATURE);
  tc_sip_content_add_header (headers, "P-Asserted-Service", "%s", MCPTT_ICSI);
  tc_sip_content_add_header (headers, "P-Asserted-Identity", "<%s>",
                             tc_registry_get_config (device->user->registry)->psi);
  if (self->alert_id != NULL)
    tc_sip_content_add_header (headers, MCPTT_ALERT_ID_HEADER, "%s", self->alert_id);

  info.request_uri = device->user->id;
  return mcptt_info_write (&info, MCPTT_DIALECT_STANDARD);
}

void
tc_notification_send_to_device (const TcNotification *self, TcDevice *device,
                                const TcDetour *detour)
{
  g_auto (TcSipContent) content = { NULL };
  g_autoptr (GBytes) xml = tc_notification_compose (self, device, &content);

  content.body = tc_mime_join (
      (TcMimePart[]){ { MCPTT_TYPE_INFO, xml }, { MCPTT_TYPE_LOCATION, self->location } }, 2,
      &content.type);
  tc_outbox_push (device->outbox, &content, self->mode, detour);
}

void
tc_notification_send (const TcNotification *self, TcUser *user)
{
  for (guint i = 0; i < user->devices->len; i++)
    tc_notification_send_to_device (self, user->devices->pdata[i], NULL);
}
