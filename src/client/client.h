/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link.h"
#include "mcptt/alerting.h"

/* An MCPTT client: the procedures of 12.1.1 on top of a link. It keeps no list of other users'
 * alerts; it tells its owner what it hears. */
typedef struct _TcClient TcClient;

typedef struct
{
  /* A notice that the owner must keep. The owner answers @request with @status once it has. */
  void (*notice) (const McpttNotice *notice, TcSipMessage *request, guint status, gpointer data);
  /* Any effect but MCPTT_EFFECT_SEND. @receipt is the MESSAGE behind it, or NULL. */
  void (*effect) (const McpttEffect *effect, TcSipMessage *receipt, gpointer data);
  void (*link_changed) (gpointer data);
  void (*stranger) (TcSipMessage *request, gpointer data);
  void (*stopped) (gpointer data);
} TcClientHandlers;

TcClient *tc_client_new (const TcAccount *account, const TcClientHandlers *handlers, gpointer data);
void tc_client_free (TcClient *self);

/* With the user's own state from before a restart. */
void tc_client_start (TcClient *self, const GPtrArray *own_groups, gboolean in_emergency);
void tc_client_stop (TcClient *self);

TcLink *tc_client_get_link (TcClient *self);
McpttAlerting *tc_client_get_alerting (TcClient *self);

/* Each of the next four checks the right first, and ends in one MCPTT_EFFECT_FINISHED. */

/* 12.1.1.1. @group and @priority may be NULL. */
void tc_client_raise (TcClient *self, const char *group, const char *priority);

/* 12.1.1.2. @tag comes back in the request. */
void tc_client_cancel (TcClient *self, const char *group, const char *user, gboolean end_emergency,
                       gint64 tag);

/* 12.1.1.5 */
void tc_client_end_emergency (TcClient *self, const char *group);
void tc_client_start_emergency (TcClient *self, const char *group);

/* Fails while an alert of this user stands. */
gboolean tc_client_clear_emergency (TcClient *self);

void tc_client_set_position (TcClient *self, const McpttPosition *position);

/* The group that tc_client_raise() would use for @group, or NULL. */
const char *tc_client_get_alert_group (TcClient *self, const char *group);
