/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to the alerting state machine: its state, and what its files ask of each other. Each file
 * calls only those that are listed before it. */

#include "mcptt/alerting.h"

/* One MESSAGE of a request. */
typedef struct
{
  guint id;
  McpttRequest *request;
  gboolean carries[MCPTT_N_HALVES];
  gboolean in_doubt[MCPTT_N_HALVES]; /* its receipt no longer proves anything */
  gboolean in_call;
  gboolean answered;
  gboolean has_receipt;
  gboolean ended_since;       /* a raise that was cancelled between its receipt and its 200 */
  gboolean alert_overlooked;  /* the server took it as 12.1.3.3, which ignores originated-by */
  McpttRequest *overtaken_by; /* a raise that the server may have got before this cancellation */
  gint64 deadline;
} McpttExchange;

struct _McpttAlerting
{
  char *own_id;
  char *client_id;
  guint last_id;

  GPtrArray *own_groups;
  GPtrArray
      *doubted_groups; /* those of them on which the server may have ended the alert unheard */
  gboolean in_emergency;
  char *emergency_call; /* the group on which this user has made one, or NULL */
  gint64 echo_deadline; /* until then, a notification may be of a cancellation of our own */
  McpttMea reported_mea;
  gboolean own_state_changed;

  GPtrArray *raises;          /* exchanges that start something; they never wait in the queue */
  GPtrArray *accepted_raises; /* those whose receipt or INFO is still to come, oldest first */

  GQueue queue; /* McpttRequests that end something; the head may be under way */
  McpttExchange *current;
  GPtrArray *overdue; /* exchanges, oldest first */

  GQueue effects;
};

/* exchange.c */

void exchange_free (gpointer data);
McpttEffect *alerting_emit (McpttAlerting *self, McpttEffectKind kind, McpttRequest *request);
gboolean alerting_is_own (McpttAlerting *self, const McpttRequest *request);
gboolean request_half_is_pending (const McpttRequest *request, McpttHalf half);
gboolean request_concerns (const McpttRequest *request, McpttHalf half, const char *group,
                           const char *user);
McpttOutcome response_get_outcome (const McpttResponse *response);
McpttExchange *alerting_send (McpttAlerting *self, McpttRequest *request, McpttFlag alert,
                              McpttFlag emergency);
/* Every exchange whose receipt may still come, oldest first. */
GPtrArray *alerting_list_awaiting (McpttAlerting *self);

/* own-state.c */

gboolean alerting_is_raising (McpttAlerting *self);
void alerting_report_own_state (McpttAlerting *self);
void alerting_set_emergency (McpttAlerting *self, gboolean in_emergency);
void alerting_leave_emergency_if_idle (McpttAlerting *self);
void alerting_hold_own_alert (McpttAlerting *self, const char *group);
void alerting_end_own_alert (McpttAlerting *self, const char *group);
/* G.1: the emergency state ends with the user's emergency call, unless they have an alert. */
void alerting_end_own_call (McpttAlerting *self, const char *group);
void alerting_finish (McpttAlerting *self, McpttRequest *request);

/* raise.c */

/* The alert or emergency has been raised anew. What was asked before must not end it. */
void alerting_on_raised_again (McpttAlerting *self, McpttHalf half, const McpttNotice *notice);
/* 12.1.1.1 steps 6, 7 and 9; 6.2.8.1.1 for a call. */
void alerting_start_raise (McpttAlerting *self, McpttRequest *request);
gboolean exchange_has_sure_receipt (const McpttExchange *raise);
/* 12.1.1.1: MEA 3 on a 2xx. Otherwise MEA 1, and the emergency state stays set. */
void alerting_on_raise_response (McpttAlerting *self, guint index, const McpttResponse *response,
                                 gint64 now);

/* cancel.c */

void alerting_send_next_cancel (McpttAlerting *self);
void alerting_close_cancel (McpttAlerting *self, gboolean receipt_may_come, gint64 now);
void alerting_confirm (McpttAlerting *self, McpttRequest *request, McpttHalf half);
/* Confirms a half of which no notification has told. */
void alerting_grant (McpttAlerting *self, const McpttExchange *exchange, McpttHalf half);
void alerting_fail_queue (McpttAlerting *self, const char *reason);
void alerting_on_cancel_response (McpttAlerting *self, const McpttResponse *response, gint64 now);

/* receipt.c */

void alerting_on_receipt (McpttAlerting *self, const McpttInfo *receipt, gboolean in_call,
                          gint64 now);
