/* SPDX-License-Identifier: GPL-3.0-or-later */

/* What the dispatcher does with calls. */

#include "desk/desk-calls.h"

#include "desk/desk-private.h"

void
tc_desk_leave (TcDesk *self, const char *party)
{
  gboolean is_private;

  g_return_if_fail (TC_IS_DESK (self) && party != NULL);

  is_private = tc_voice_is_private (self->voice, party);
  tc_desk_submit (
      self,
      mcptt_request_new (MCPTT_COMMAND_LEAVE, is_private ? NULL : party, is_private ? party : NULL),
      NULL);
}

static McpttRequest *
prepare_group_call (TcDesk *self, const char *group, McpttPriority priority, gboolean with_alert)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_CALL, group,
                                             with_alert ? self->config->account.mcptt_id : NULL);

  if (priority == MCPTT_PRIORITY_PERIL)
    request->imminent_peril = MCPTT_FLAG_TRUE;
  if (with_alert)
    request->outcomes[MCPTT_HALF_ALERT] = MCPTT_OUTCOME_PENDING;

  return request;
}

void
tc_desk_call (TcDesk *self, const char *party, McpttPriority priority, gboolean with_alert)
{
  McpttRequest *request;

  g_return_if_fail (TC_IS_DESK (self) && party != NULL);

  /* What only a group can take goes to the server as a group's, which knows them better. */
  if (tc_voice_is_private (self->voice, party) && priority != MCPTT_PRIORITY_PERIL && !with_alert)
    request = mcptt_request_new (MCPTT_COMMAND_CALL, NULL, party);
  else
    request = prepare_group_call (self, party, priority, with_alert);

  if (priority == MCPTT_PRIORITY_EMERGENCY)
    request->emergency = MCPTT_FLAG_TRUE;

  tc_desk_submit (self, request, NULL);
}

static void
on_call_wanted (TcDesk *self, const char *party)
{
  tc_desk_call (self, party, MCPTT_PRIORITY_NORMAL, FALSE);
}

TcVoice *
tc_desk_create_voice (TcDesk *self)
{
  TcVoice *voice =
      tc_voice_new (self->config, self->client, self->board, self->journal, self->faults);

  g_signal_connect_object (voice, "call-wanted", G_CALLBACK (on_call_wanted), self,
                           G_CONNECT_SWAPPED);
  return voice;
}

TcVoice *
tc_desk_get_voice (TcDesk *self)
{
  g_return_val_if_fail (TC_IS_DESK (self), NULL);

  return self->voice;
}
