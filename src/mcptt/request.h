/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/flag.h"

/* One thing that a user asked the network for. It may take two MESSAGEs. */

typedef enum
{
  MCPTT_COMMAND_RAISE,         /* 12.1.1.1 */
  MCPTT_COMMAND_CANCEL,        /* 12.1.1.2 */
  MCPTT_COMMAND_END_EMERGENCY, /* 12.1.1.5 */
  MCPTT_COMMAND_END_PERIL,     /* 10.1.1.2.1.5 */
  MCPTT_COMMAND_CALL,          /* start, join or upgrade a group call */
  MCPTT_COMMAND_LEAVE,
  MCPTT_COMMAND_LOCATE,
} McpttCommand;

/* The names of the commands and the outcomes in the journal and in JSON, NULL-terminated. */
extern const char *const mcptt_command_names[];
extern const char *const mcptt_outcome_names[];

typedef enum
{
  MCPTT_OUTCOME_NONE, /* not asked for */
  MCPTT_OUTCOME_PENDING,
  MCPTT_OUTCOME_CONFIRMED,
  MCPTT_OUTCOME_PARTIAL,
  MCPTT_OUTCOME_UNCONFIRMED,
  MCPTT_OUTCOME_REFUSED,
  MCPTT_OUTCOME_NOT_AUTHORISED,
  MCPTT_OUTCOME_FAILED,
} McpttOutcome;

/* The alert and the group's state can each be granted or refused alone. The second half of a
 * request is either of the last two. */
typedef enum
{
  MCPTT_HALF_ALERT,
  MCPTT_HALF_GROUP,
  MCPTT_HALF_PERIL,
  MCPTT_N_HALVES
} McpttHalf;

typedef struct
{
  McpttCommand command;
  char *group;
  char *user;     /* whose alert; NULL if it is about the group alone */
  char *priority; /* user-requested-priority, or NULL */
  char *alert_id; /* the press that a cancellation means, or NULL */
  gint64 pressed; /* Unix microseconds, for an alert that was raised before a restart; else 0 */
  gint64 tag;     /* the caller's own */
  McpttFlag emergency; /* what it asks of the group's states */
  McpttFlag imminent_peril;

  gboolean is_tracking; /* a locate that nobody has asked for just now */

  McpttOutcome outcomes[MCPTT_N_HALVES];
  char *reasons[MCPTT_N_HALVES];
  guint status; /* of the last final response, or 0 */
  gboolean finished;
} McpttRequest;

/* With the half that @command is about pending. */
McpttRequest *mcptt_request_new (McpttCommand command, const char *group, const char *user);
McpttRequest *mcptt_request_ref (McpttRequest *self);
void mcptt_request_unref (McpttRequest *self);

void mcptt_request_decide (McpttRequest *self, McpttHalf half, McpttOutcome outcome,
                           const char *reason);
void mcptt_request_decide_pending (McpttRequest *self, McpttOutcome outcome, const char *reason);
gboolean mcptt_request_is_pending (const McpttRequest *self);

McpttOutcome mcptt_request_get_outcome (const McpttRequest *self);

/* Why it is not simply confirmed, in plain words, or NULL. */
char *mcptt_request_explain (const McpttRequest *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (McpttRequest, mcptt_request_unref)
