/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A McpttFloorMessage is one floor control message (TS 24.380 8): an RTCP APP packet named MCPT. */

#define MCPTT_FLOOR_MAX_SIZE 512 /* of one that we write */
#define MCPTT_FLOOR_ID_SIZE 256  /* an MCPTT ID with its terminator */

/* The values are the subtypes. */
typedef enum
{
  MCPTT_FLOOR_REQUEST = 0,
  MCPTT_FLOOR_GRANTED = 1,
  MCPTT_FLOOR_TAKEN = 2,
  MCPTT_FLOOR_DENY = 3,
  MCPTT_FLOOR_RELEASE = 4,
  MCPTT_FLOOR_IDLE = 5,
  MCPTT_FLOOR_REVOKE = 6,
  MCPTT_FLOOR_QUEUE_REQUEST = 8,
  MCPTT_FLOOR_QUEUE_INFO = 9,
  MCPTT_FLOOR_ACK = 10,
} McpttFloorKind;

/* Each is the bit of its field ID. */
typedef enum
{
  MCPTT_FIELD_PRIORITY = 1 << 0,
  MCPTT_FIELD_DURATION = 1 << 1,
  MCPTT_FIELD_CAUSE = 1 << 2,
  MCPTT_FIELD_QUEUE = 1 << 3,
  MCPTT_FIELD_TALKER = 1 << 4,
  MCPTT_FIELD_MAY_REQUEST = 1 << 5,
  MCPTT_FIELD_SEQUENCE = 1 << 8,
  MCPTT_FIELD_SOURCE = 1 << 10,
  MCPTT_FIELD_ACKED = 1 << 12,
  MCPTT_FIELD_INDICATOR = 1 << 13,
  MCPTT_FIELD_AUDIO_SSRC = 1 << 14,
} McpttFloorFields;

/* These describe the call, and not the talker. */
typedef enum
{
  MCPTT_INDICATOR_NORMAL = 0x8000,
  MCPTT_INDICATOR_EMERGENCY = 0x1000,
  MCPTT_INDICATOR_PERIL = 0x0800,
  MCPTT_INDICATOR_QUEUEING = 0x0400,
} McpttFloorIndicator;

typedef enum
{
  MCPTT_DENY_TAKEN = 1,
  MCPTT_DENY_SERVER_ERROR,
  MCPTT_DENY_ALONE,
  MCPTT_DENY_RETRY_LATER,
  MCPTT_DENY_RECEIVE_ONLY,
  MCPTT_DENY_NO_RESOURCES,
  MCPTT_DENY_QUEUE_FULL,
} McpttDenyCause;

typedef enum
{
  MCPTT_REVOKE_ALONE = 1,
  MCPTT_REVOKE_TOO_LONG = 2,
  MCPTT_REVOKE_NO_PERMISSION = 3,
  MCPTT_REVOKE_PRE_EMPTED = 4,
  MCPTT_REVOKE_NO_RESOURCES = 6,
  MCPTT_REVOKE_BY_USER = 7,
} McpttRevokeCause;

typedef enum
{
  MCPTT_SOURCE_PARTICIPANT = 0,
  MCPTT_SOURCE_CONTROLLING = 2,
} McpttFloorSource;

#define MCPTT_NOT_QUEUED 254
#define MCPTT_POSITION_UNKNOWN 255

typedef struct
{
  McpttFloorKind kind;
  gboolean wants_ack;
  guint32 ssrc;

  McpttFloorFields fields; /* which of the rest it has; the others are 0 */
  guint8 priority;
  guint16 duration; /* seconds */
  guint16 cause;
  guint8 queue_position;
  guint8 queue_priority;
  guint16 may_request;
  guint16 sequence;
  guint16 source;
  guint8 acked; /* a McpttFloorKind */
  guint16 indicator;
  guint32 audio_ssrc;
  char talker[MCPTT_FLOOR_ID_SIZE];
} McpttFloorMessage;

typedef void (*McpttFloorFunc) (const McpttFloorMessage *message, gpointer data);

/* Calls @func for each message in a datagram, and returns FALSE where its framing breaks. Other
 * RTCP, unknown subtypes, and fields that are unknown or malformed are passed over. */
gboolean mcptt_floor_read (const guint8 *datagram, gsize size, McpttFloorFunc func, gpointer data);

/* Returns the size. */
gsize mcptt_floor_write (const McpttFloorMessage *message, guint8 out[MCPTT_FLOOR_MAX_SIZE]);

McpttFloorMessage mcptt_floor_acknowledge (const McpttFloorMessage *message,
                                           McpttFloorSource source);

/* The cause of a Deny or a Revoke, in plain words. */
const char *mcptt_floor_explain (const McpttFloorMessage *message);
