/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/notice.h"
#include "mcptt/request.h"

/* The client's side of raising and cancelling (12.1.1.1, 12.1.1.2, 12.1.1.5). Feed it events, each
 * with the monotonic time in microseconds where it asks for it, then carry out its effects. */
typedef struct _McpttAlerting McpttAlerting;

#define MCPTT_RECEIPT_WAIT (5 * G_TIME_SPAN_SECOND)
/* Well past the life of the SIP transactions that could still bring a receipt. */
#define MCPTT_LATE_RECEIPT_WAIT (2 * G_TIME_SPAN_MINUTE)

/* Annex G. */
typedef enum
{
  MCPTT_MEA_NO_ALERT = 1,
  MCPTT_MEA_CONFIRM_PENDING,
  MCPTT_MEA_INITIATED,
  MCPTT_MEA_CANCEL_PENDING
} McpttMea;

typedef enum
{
  MCPTT_EFFECT_SEND,
  MCPTT_EFFECT_ALERT_ENDED,   /* by a receipt; a notification speaks for itself */
  MCPTT_EFFECT_GROUP_CHANGED, /* likewise: as the request's indicators asked */
  MCPTT_EFFECT_OWN_STATE,
  MCPTT_EFFECT_FINISHED,
} McpttEffectKind;

typedef struct
{
  McpttEffectKind kind;
  McpttRequest *request; /* NULL for MCPTT_EFFECT_OWN_STATE */

  /* For MCPTT_EFFECT_SEND. The strings belong to @request. */
  guint message_id;
  McpttInfo info;

  /* For MCPTT_EFFECT_OWN_STATE. */
  McpttMea mea;
  gboolean in_emergency;
} McpttEffect;

typedef struct
{
  guint status;          /* 0 if no response came */
  const char *cause;     /* in plain words, unless it is a 2xx */
  const McpttInfo *info; /* its body, or NULL */
  gboolean info_follows; /* warning 149 */
  gboolean has_warning;  /* any of MCPTT's */
} McpttResponse;

McpttAlerting *mcptt_alerting_new (const char *own_id, const char *client_id);
void mcptt_alerting_free (McpttAlerting *self);

/* The user's own state from before a restart. */
void mcptt_alerting_restore (McpttAlerting *self, const GPtrArray *own_groups,
                             gboolean in_emergency);

/* Halves that are decided already, for lack of a right, are not sent. */
void mcptt_alerting_submit (McpttAlerting *self, McpttRequest *request);
void mcptt_alerting_on_response (McpttAlerting *self, guint message_id,
                                 const McpttResponse *response, gint64 now);
void mcptt_alerting_on_notice (McpttAlerting *self, const McpttNotice *notice, gint64 now);
/* The message has gone as a re-INVITE, which has no receipt: an INFO may follow its 2xx. */
void mcptt_alerting_on_sent_in_call (McpttAlerting *self, guint message_id);
void mcptt_alerting_on_info (McpttAlerting *self, const char *group, const McpttInfo *info,
                             gint64 now);
void mcptt_alerting_on_time (McpttAlerting *self, gint64 now);

/* Finishes every request, for a client that is closing. */
void mcptt_alerting_abandon (McpttAlerting *self);

/* Clears the MCPTT emergency state by hand (12.1.1.1 NOTE 3). Fails while an alert stands. */
gboolean mcptt_alerting_clear_emergency (McpttAlerting *self);

/* Takes the user's alert on @group for ended, though the server has not said so. */
void mcptt_alerting_close_own_alert (McpttAlerting *self, const char *group);

/* Whether the receipt of the raise that went as @message_id is still to come. */
gboolean mcptt_alerting_awaits_receipt (McpttAlerting *self, guint message_id);

/* When mcptt_alerting_on_time() is next due, or 0. */
gint64 mcptt_alerting_get_deadline (McpttAlerting *self);

/* NULL when there is none left. */
McpttEffect *mcptt_alerting_take_effect (McpttAlerting *self);
void mcptt_effect_free (McpttEffect *effect);

McpttMea mcptt_alerting_get_mea (McpttAlerting *self);
gboolean mcptt_alerting_in_emergency (McpttAlerting *self);

/* The groups on which the server holds an alert of this user. */
const GPtrArray *mcptt_alerting_get_own_groups (McpttAlerting *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttAlerting, mcptt_alerting_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttEffect, mcptt_effect_free)
