/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/calls/policy.h"

#include "base/text.h"
#include "mcptt/service.h"
#include "mcptt/uri.h"

static gboolean
has_type (const McpttInfo *info, const char *type)
{
  return info->session_type != NULL && g_ascii_strcasecmp (info->session_type, type) == 0;
}

static gboolean
has_private_type (const McpttInfo *info)
{
  return has_type (info, MCPTT_SESSION_PRIVATE) || has_type (info, "first-to-answer");
}

/* Above all, this leaves out ambient listening (11.1.6), which expects our microphone to be open.
 */
static gboolean
has_known_type (const McpttInfo *info)
{
  return info->session_type == NULL || has_private_type (info)
         || has_type (info, MCPTT_SESSION_PREARRANGED) || has_type (info, "chat")
         || has_type (info, "adhoc");
}

/* The notice has a group only if the call has indicators. */
static void
read_party (TcCallDecision *self, const McpttNotice *notice, const char *own_id)
{
  const McpttInfo *info = notice->info;
  const char *group = info->calling_group != NULL || mcptt_uri_equal (info->request_uri, own_id)
                          ? info->calling_group
                          : info->request_uri;

  self->is_private = has_private_type (info) || notice->alert_kind == MCPTT_ALERT_PRIVATE;
  self->party = tc_text_or_null (self->is_private ? info->calling_user : group);
}

static TcCallResponse
choose_response (const TcCallDecision *call, const TcCallSetup *setup, const McpttNotice *notice,
                 McpttAnswerMode mode)
{
  gboolean is_on_group =
      notice->emergency == MCPTT_FLAG_TRUE || notice->imminent_peril == MCPTT_FLAG_TRUE;

  if (is_on_group && setup->emergency == TC_CALL_POLICY_FOLLOW)
    return TC_RESPONSE_FOLLOW;
  if (call->party == NULL || !has_known_type (notice->info) || !tc_call_setup_has_audio (setup))
    return TC_RESPONSE_DECLINE;
  if (call->is_urgent)
    return setup->emergency == TC_CALL_POLICY_JOIN ? TC_RESPONSE_JOIN : TC_RESPONSE_DECLINE;
  if (!call->is_private)
    return setup->joins_ordinary ? TC_RESPONSE_JOIN : TC_RESPONSE_DECLINE;

  /* 6.2.3 */
  return mode == MCPTT_ANSWER_FORCED || (setup->joins_ordinary && mode != MCPTT_ANSWER_MANUAL)
             ? TC_RESPONSE_JOIN
             : TC_RESPONSE_RING;
}

TcCallDecision
tc_call_policy_decide (const TcAccount *account, const McpttNotice *notice, McpttAnswerMode mode)
{
  TcCallDecision decision = { .response = TC_RESPONSE_DECLINE,
                              .is_urgent = notice->call != MCPTT_PRIORITY_NORMAL
                                           || notice->emergency == MCPTT_FLAG_TRUE
                                           || notice->imminent_peril == MCPTT_FLAG_TRUE };

  if (notice->info == NULL)
    return decision;

  read_party (&decision, notice, account->mcptt_id);
  decision.response = choose_response (&decision, &account->calls, notice, mode);
  return decision;
}
