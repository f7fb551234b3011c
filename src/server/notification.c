/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/notification.h"

#include "mcptt/service.h"

/* 6.3.3.1.11, 6.3.3.1.20 and 6.3.2.2.11 */
static void
add_headers (const TcNotification *self, TcRegistry *registry, TcSipContent *headers)
{
  tc_sip_content_add_header (headers, "Accept-Contact", "%s", MCPTT_ACCEPT_ICSI);
  tc_sip_content_add_header (headers, "Accept-Contact", "%s", MCPTT_ACCEPT_FEATURE);
  tc_sip_content_add_header (headers, "P-Asserted-Service", "%s", MCPTT_ICSI);
  tc_sip_content_add_header (headers, "P-Asserted-Identity", "<%s>",
                             tc_registry_get_config (registry)->psi);
  if (self->alert_id != NULL)
    tc_sip_content_add_header (headers, MCPTT_ALERT_ID_HEADER, "%s", self->alert_id);
}

GBytes *
tc_notification_compose (const TcNotification *self, const TcDevice *device, TcSipContent *headers)
{
  McpttInfo info = self->info;

  add_headers (self, device->user->registry, headers);
  info.request_uri = device->user->id;
  return mcptt_info_write (&info, MCPTT_DIALECT_STANDARD);
}

TcLetter *
tc_notification_write (const TcNotification *self, TcRegistry *registry)
{
  g_auto (TcSipContent) headers = { NULL };

  add_headers (self, registry, &headers);
  return tc_letter_new (tc_registry_get_agent (registry), tc_registry_get_config (registry)->psi,
                        &headers, &self->info, self->location, self->mode);
}

void
tc_notification_send_to_device (const TcNotification *self, TcDevice *device)
{
  g_autoptr (TcLetter) letter = tc_notification_write (self, device->user->registry);

  tc_outbox_push (device->outbox, letter, NULL);
}

void
tc_notification_send (const TcNotification *self, TcUser *user)
{
  for (guint i = 0; i < user->devices->len; i++)
    tc_notification_send_to_device (self, user->devices->pdata[i]);
}
