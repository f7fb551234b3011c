/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/info.h"
#include "server/change.h"

/* A TcNotification is what one request of ours tells a user (6.3.3.1.11, 6.3.3.1.20). It borrows
 * all that it points to, and is made when it is sent. */
typedef struct
{
  McpttInfo info;   /* the recipient goes into <mcptt-request-uri> */
  GBytes *location; /* may be NULL, as may the next three */
  const char *alert_id;
  const char *delivery_id;
  const char *asserted_identity; /* in place of our PSI */
  gint64 time;                   /* of the press or the cancellation, as in TcChange; or 0 */

  /* The same in all that differ only in their delivery IDs, and in no others. 0 if there are none.
   */
  guint64 serial;
} TcNotification;

/* A TcMessageTemplate keeps the last MESSAGE that was written, with a blank for its recipient. The
 * members of a group mostly get the same one in a row, and to write it costs more than to send it.
 * Start it as { 0 }. */
typedef struct
{
  guint64 serial;
  TcSipContent content;
  gsize blank; /* its offset in the body */
} TcMessageTemplate;

/* Tells of @alert, of @state, or of both if they came in one request. In a replay, an alert has its
 * last known position; as news it has only what came with the press. */
TcNotification tc_notification_from_changes (const char *group, const TcChange *alert,
                                             const TcChange *state, gboolean is_replay);

/* A copy on the heap, which owns what it points to. */
TcNotification *tc_notification_copy (const TcNotification *self);
void tc_notification_free (TcNotification *self);

/* Adds its headers to @content, and returns its mcptt-info part. */
GBytes *tc_notification_write_parts (const TcNotification *self, const char *psi,
                                     const char *recipient, TcSipContent *content);

/* The headers and the body of a MESSAGE. */
void tc_notification_write (const TcNotification *self, const char *psi, const char *recipient,
                            TcSipContent *content);

/* The same, by way of @template. */
void tc_notification_write_from_template (const TcNotification *self, const char *psi,
                                          const char *recipient, TcMessageTemplate *template,
                                          TcSipContent *content);
