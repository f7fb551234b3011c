/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server/notification.h"

/* What is outstanding on one group: its alerts, and its emergency or imminent peril. Each change
 * goes to the store; the caller commits. */

typedef struct
{
  char *user;
  char *id; /* of the press of the button */
  char *org;
  char *alias;
  char *priority;
  GBytes *location;
  guint64 order;
} TcAlert;

typedef struct
{
  char *user;     /* who started it; NULL if the group is not in this state */
  gint64 started; /* Unix microseconds */
} TcCondition;

typedef struct
{
  TcStore *store;
  char *group;
  GHashTable *alerts; /* by the user's URI key */
  guint64 last_order;
  TcCondition emergency;
  TcCondition peril;
} TcOutstanding;

void tc_outstanding_init (TcOutstanding *self, TcStore *store, const char *group);
void tc_outstanding_clear (TcOutstanding *self);

/* Takes in one of the store's records of this group. */
void tc_outstanding_restore (TcOutstanding *self, TcStoreKind kind, JsonObject *record);

/* A repeat without a location keeps the last one. */
const TcAlert *tc_outstanding_add_alert (TcOutstanding *self, const McpttProfile *sender,
                                         const McpttInfo *info, GBytes *location);
void tc_outstanding_remove_alert (TcOutstanding *self, const char *user);

/* @kind is TC_STORE_EMERGENCY or TC_STORE_PERIL. With @user NULL, it ends. */
void tc_outstanding_set_condition (TcOutstanding *self, TcStoreKind kind, const char *user);

TcNotification tc_outstanding_describe_alert (const TcOutstanding *self, const TcAlert *alert);

/* Sends @device all of it, but for the user's own alert. */
void tc_outstanding_replay (const TcOutstanding *self, TcDevice *device);
