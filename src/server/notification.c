/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/notification.h"

#include "mcptt/body.h"
#include "mcptt/service.h"

/* 6.3.3.1.11, 6.3.3.1.20 and 6.3.2.2.11 */
void
tc_notification_send_to_device (const TcNotification *self, TcDevice *device)
{
  McpttInfo info = self->info;
  g_auto (TcSipContent) content = { NULL };
  g_autoptr (GBytes) xml = NULL;

  info.request_uri = device->user->id;
  xml = mcptt_info_write (&info, MCPTT_DIALECT_STANDARD);

  tc_sip_content_add_header (&content, "Accept-Contact", "%s", MCPTT_ACCEPT_ICSI);
  tc_sip_content_add_header (&content, "Accept-Contact", "%s", MCPTT_ACCEPT_FEATURE);
  tc_sip_content_add_header (&content, "P-Asserted-Service", "%s", MCPTT_ICSI);
  tc_sip_content_add_header (&content, "P-Asserted-Identity", "<%s>",
                             tc_registry_get_config (device->user->registry)->psi);
  if (self->alert_id != NULL)
    tc_sip_content_add_header (&content, MCPTT_ALERT_ID_HEADER, "%s", self->alert_id);
  content.body = mcptt_body_join (
      (McpttPart[]){ { MCPTT_TYPE_INFO, xml }, { MCPTT_TYPE_LOCATION, self->location } }, 2,
      &content.type);

  tc_outbox_push (device->outbox, &content, self->mode);
}

void
tc_notification_send (const TcNotification *self, TcUser *user)
{
  for (guint i = 0; i < user->devices->len; i++)
    tc_notification_send_to_device (self, user->devices->pdata[i]);
}
