/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/link.h"
#include "client/location/location-reporter.h"
#include "mcptt/alerting.h"

/* Gets the user's own alerts to the server (12.1.1.1). Each is tried until it is accepted, refused
 * for good or withdrawn, so the state machine sees one transaction, however many it takes. */
typedef struct _TcRaiser TcRaiser;

typedef struct
{
  /* The last word on a message. */
  void (*result) (guint message_id, const TcSipResult *result, gpointer data);
  /* The TcRaiseState has changed, and no result comes with that. */
  void (*changed) (gpointer data);
} TcRaiserHandlers;

TcRaiser *tc_raiser_new (TcLink *link, McpttAlerting *alerting, TcLocationReporter *reporter,
                         const TcRaiserHandlers *handlers, gpointer data);
void tc_raiser_free (TcRaiser *self);

/* Carries out the MCPTT_EFFECT_SEND of a raise. */
void tc_raiser_send (TcRaiser *self, const McpttEffect *effect);

/* Lets an attempt that is under way on @group be the last, for the user is cancelling. */
void tc_raiser_withdraw (TcRaiser *self, const char *group);

/* Call the first when the link has signed on, and the second after each receipt. */
void tc_raiser_retry_now (TcRaiser *self);
void tc_raiser_check_receipts (TcRaiser *self);

/* Sends nothing more. What has not been accepted stays in the state, for the next start. */
void tc_raiser_stop (TcRaiser *self);

/* It is good until the next call of any of these. */
TcRaiseState tc_raiser_get_state (TcRaiser *self);

/* The ID of the last alert that this run has raised on @group, or NULL. */
const char *tc_raiser_get_alert_id (TcRaiser *self, const char *group);
