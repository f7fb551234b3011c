/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/feed.h"
#include "server/group-logs.h"
#include "server/user.h"

/* TcDelivery sees to it that every device hears what concerns it (12.1.2.2, 12.1.2.3). What happens
 * is kept once, in its group's log, and each device has a feed that knows how far it has got. So
 * memory follows alerts plus devices, not their product, and a restart forgets nothing. */
typedef struct _TcDelivery TcDelivery;

typedef struct
{
  TcCallFunc send_in_call;
  /* A device has refused a notification for good, so what it shows may be wrong. */
  void (*on_gap) (const TcReader *reader, gpointer data);
} TcDeliveryHandlers;

TcDelivery *tc_delivery_new (const TcServerConfig *config, TcSipAgent *agent,
                             TcSipClientTransactions *transactions, TcStore *store,
                             const TcDeliveryHandlers *handlers, gpointer data);
gboolean tc_delivery_restore (TcDelivery *self, GError **error);
void tc_delivery_free (TcDelivery *self);

TcGroupLogs *tc_delivery_get_logs (TcDelivery *self);

/* The log in which @user's devices read of a partner's @group. */
TcGroupLog *tc_delivery_get_partner_log (TcDelivery *self, const char *group, TcUser *user);

/* Call after any change to the user's devices, affiliations or profile. */
void tc_delivery_follow_user (TcDelivery *self, TcUser *user);

/* Records what the indicators of @info start and end. A start goes out at once, whatever the disk
 * does. An end waits until it is on disk, so that no restart brings back what a desk saw end. */
void tc_delivery_publish (TcDelivery *self, TcGroupLog *log, const McpttInfo *info,
                          const TcChangeDetails *details);

/* Sends the outstanding @alert to each of the user's devices, whether or not it has had it. */
void tc_delivery_resend (TcDelivery *self, TcGroupLog *log, TcChange *alert, const TcUser *user);

/* Sends what is in no log to @device or, if that is NULL, to each of the user's devices. */
void tc_delivery_send (TcDelivery *self, const TcUser *user, const TcDevice *device,
                       const TcNotification *notification, TcDeliveryMode mode);
