/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "server/registry.h"

/* The participating function's last hop: a MESSAGE to a served user (12.1.2.2, 12.1.2.3). */
typedef struct
{
  McpttInfo info;   /* the recipient goes into <mcptt-request-uri> */
  GBytes *location; /* may be NULL, as may the next */
  const char *alert_id;
  TcDeliveryMode mode;
} TcNotification;

void tc_notification_send (const TcNotification *self, TcUser *user);

void tc_notification_send_to_device (const TcNotification *self, TcDevice *device);

/* For the outboxes of many. */
TcLetter *tc_notification_write (const TcNotification *self, TcRegistry *registry);

/* For an INVITE: adds its headers to @headers, and returns its mcptt-info part. */
GBytes *tc_notification_compose (const TcNotification *self, const TcDevice *device,
                                 TcSipContent *headers);
