/* SPDX-License-Identifier: GPL-3.0-or-later */

/* What the dispatcher does with calls. */

#include "desk/desk-calls.h"

#include "desk/desk-private.h"

void
tc_desk_leave (TcDesk *self, const char *group)
{
  tc_desk_submit (self, mcptt_request_new (MCPTT_COMMAND_LEAVE, group, NULL), NULL);
}

void
tc_desk_call (TcDesk *self, const char *group, McpttPriority priority, gboolean with_alert)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_CALL, group,
                                             with_alert ? self->config->account.mcptt_id : NULL);

  if (priority == MCPTT_PRIORITY_EMERGENCY)
    request->emergency = MCPTT_FLAG_TRUE;
  if (priority == MCPTT_PRIORITY_PERIL)
    request->imminent_peril = MCPTT_FLAG_TRUE;
  if (with_alert)
    request->outcomes[MCPTT_HALF_ALERT] = MCPTT_OUTCOME_PENDING;

  tc_desk_submit (self, request, NULL);
}

TcVoice *
tc_desk_create_voice (TcDesk *self)
{
  return tc_voice_new (self->config, self->client, self->board, self->journal, self->faults);
}

TcVoice *
tc_desk_get_voice (TcDesk *self)
{
  return self->voice;
}
