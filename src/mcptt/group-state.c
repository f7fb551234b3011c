/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/group-state.h"

void
mcptt_group_state_init (McpttGroupState *self)
{
  *self = (McpttGroupState){ MCPTT_MEG_NO_EMERGENCY, MCPTT_MEGC_CAPABLE, MCPTT_MIG_NO_PERIL,
                             MCPTT_MIGC_CAPABLE };
}

/* 12.1.1.3 steps 2c and 3 to 6. */
gboolean
mcptt_group_state_apply (McpttGroupState *self, McpttFlag emergency, McpttFlag imminent_peril)
{
  McpttGroupState before = *self;

  if (emergency == MCPTT_FLAG_TRUE)
    self->meg = MCPTT_MEG_IN_PROGRESS;
  else if (emergency == MCPTT_FLAG_FALSE)
    {
      self->meg = MCPTT_MEG_NO_EMERGENCY;
      self->megc = MCPTT_MEGC_CAPABLE;
    }

  if (imminent_peril == MCPTT_FLAG_TRUE)
    self->mig = MCPTT_MIG_IN_PROGRESS;
  else if (imminent_peril == MCPTT_FLAG_FALSE)
    {
      self->mig = MCPTT_MIG_NO_PERIL;
      self->migc = MCPTT_MIGC_CAPABLE;
    }

  return memcmp (&before, self, sizeof before) != 0;
}

/* MEG with MEGC, and MIG with MIGC, are numbered alike and move alike. */
static void
follow (guint *group, guint *call, McpttRequestStage stage, McpttFlag asked)
{
  if (asked == MCPTT_FLAG_TRUE && stage == MCPTT_STAGE_ASKED)
    {
      *call = MAX (*call, MCPTT_MEGC_REQUESTED);
      if (*group == MCPTT_MEG_NO_EMERGENCY)
        *group = MCPTT_MEG_CONFIRM_PENDING;
    }
  else if (asked == MCPTT_FLAG_TRUE)
    {
      if (*call == MCPTT_MEGC_REQUESTED)
        *call = stage == MCPTT_STAGE_GRANTED ? MCPTT_MEGC_GRANTED : MCPTT_MEGC_CAPABLE;
      if (*group == MCPTT_MEG_CONFIRM_PENDING)
        *group = stage == MCPTT_STAGE_GRANTED ? MCPTT_MEG_IN_PROGRESS : MCPTT_MEG_NO_EMERGENCY;
    }
  else if (asked == MCPTT_FLAG_FALSE && stage == MCPTT_STAGE_ASKED
           && *group == MCPTT_MEG_IN_PROGRESS)
    *group = MCPTT_MEG_CANCEL_PENDING;
  /* A granted end has been applied by now, so what is still pending did not end. */
  else if (asked == MCPTT_FLAG_FALSE && stage != MCPTT_STAGE_ASKED
           && *group == MCPTT_MEG_CANCEL_PENDING)
    *group = MCPTT_MEG_IN_PROGRESS;
}

void
mcptt_group_state_follow_request (McpttGroupState *self, McpttRequestStage stage,
                                  McpttFlag emergency, McpttFlag imminent_peril)
{
  follow (&self->meg, &self->megc, stage, emergency);
  follow (&self->mig, &self->migc, stage, imminent_peril);
}

/* An end that is only asked for is not an end. */

gboolean
mcptt_group_state_in_emergency (const McpttGroupState *self)
{
  return self->meg == MCPTT_MEG_IN_PROGRESS || self->meg == MCPTT_MEG_CANCEL_PENDING;
}

gboolean
mcptt_group_state_in_peril (const McpttGroupState *self)
{
  return self->mig == MCPTT_MIG_IN_PROGRESS || self->mig == MCPTT_MIG_CANCEL_PENDING;
}
