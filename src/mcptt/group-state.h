/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/flag.h"

/* A client's view of one group (TS 24.379 Annex G). The values are the annex's numbers. */

typedef enum
{
  MCPTT_MEG_NO_EMERGENCY = 1,
  MCPTT_MEG_IN_PROGRESS,
  MCPTT_MEG_CANCEL_PENDING,
  MCPTT_MEG_CONFIRM_PENDING
} McpttMeg;

typedef enum
{
  MCPTT_MEGC_CAPABLE = 1,
  MCPTT_MEGC_REQUESTED,
  MCPTT_MEGC_GRANTED
} McpttMegc;

typedef enum
{
  MCPTT_MIG_NO_PERIL = 1,
  MCPTT_MIG_IN_PROGRESS,
  MCPTT_MIG_CANCEL_PENDING,
  MCPTT_MIG_CONFIRM_PENDING
} McpttMig;

typedef enum
{
  MCPTT_MIGC_CAPABLE = 1,
  MCPTT_MIGC_REQUESTED,
  MCPTT_MIGC_GRANTED
} McpttMigc;

typedef struct
{
  McpttMeg meg;
  McpttMegc megc;
  McpttMig mig;
  McpttMigc migc;
} McpttGroupState;

void mcptt_group_state_init (McpttGroupState *self);

/* Applies the indicators of a notification or a receipt. Returns whether anything changed. */
gboolean mcptt_group_state_apply (McpttGroupState *self, McpttFlag emergency,
                                  McpttFlag imminent_peril);

typedef enum
{
  MCPTT_STAGE_ASKED,
  MCPTT_STAGE_GRANTED,
  MCPTT_STAGE_REFUSED
} McpttRequestStage;

/* Follows this client's own INVITE or re-INVITE with these indicators (6.2.8.1). */
void mcptt_group_state_follow_request (McpttGroupState *self, McpttRequestStage stage,
                                       McpttFlag emergency, McpttFlag imminent_peril);

gboolean mcptt_group_state_in_emergency (const McpttGroupState *self);
gboolean mcptt_group_state_in_peril (const McpttGroupState *self);

static inline gboolean
mcptt_group_state_is_raised (const McpttGroupState *self)
{
  return mcptt_group_state_in_emergency (self) || mcptt_group_state_in_peril (self);
}
