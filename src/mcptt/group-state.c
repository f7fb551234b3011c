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
