/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/private-call.h"

#include <glib/gi18n.h>

#include "mcptt/uri.h"

/* The value may have parameters, as in "Auto;require". */
static gboolean
says (const char *value, const char *word)
{
  return value != NULL && g_ascii_strncasecmp (value, word, strlen (word)) == 0;
}

McpttAnswerMode
mcptt_answer_mode_parse (const char *answer_mode, const char *private_answer_mode)
{
  if (says (private_answer_mode, "Auto"))
    return MCPTT_ANSWER_FORCED;
  if (says (answer_mode, "Auto"))
    return MCPTT_ANSWER_AUTO;

  return says (answer_mode, "Manual") ? MCPTT_ANSWER_MANUAL : MCPTT_ANSWER_ANY;
}

const char *
mcptt_answer_mode_write (McpttAnswerMode mode, const char **out_header)
{
  *out_header = mode == MCPTT_ANSWER_FORCED ? "Priv-Answer-Mode" : "Answer-Mode";
  if (mode == MCPTT_ANSWER_ANY)
    return NULL;

  return mode == MCPTT_ANSWER_MANUAL ? "Manual" : "Auto";
}

static gboolean
allows (const McpttProfile *profile, McpttPrivateRights right)
{
  return (profile->private_rights & right) != 0;
}

McpttAnswerMode
mcptt_answer_mode_choose (const McpttProfile *profile)
{
  if (allows (profile, MCPTT_PRIVATE_AUTO_ANSWER))
    return MCPTT_ANSWER_AUTO;

  return allows (profile, MCPTT_PRIVATE_MANUAL_ANSWER) ? MCPTT_ANSWER_MANUAL : MCPTT_ANSWER_ANY;
}

McpttWarning
mcptt_private_call_check (const McpttProfile *caller, const char *callee, McpttAnswerMode mode)
{
  if (!allows (caller, MCPTT_PRIVATE_CALL))
    return MCPTT_WARNING_NO_PRIVATE_CALLS;
  if (mode == MCPTT_ANSWER_AUTO && !allows (caller, MCPTT_PRIVATE_AUTO_ANSWER))
    return MCPTT_WARNING_NO_AUTO_ANSWER;
  if (mode == MCPTT_ANSWER_MANUAL && !allows (caller, MCPTT_PRIVATE_MANUAL_ANSWER))
    return MCPTT_WARNING_NO_MANUAL_ANSWER;
  if (mode == MCPTT_ANSWER_FORCED && !allows (caller, MCPTT_PRIVATE_FORCED_ANSWER))
    return MCPTT_WARNING_NO_FORCED_ANSWER;
  if (!allows (caller, MCPTT_PRIVATE_CALL_ANYBODY) && !mcptt_uris_contain (caller->callees, callee))
    return MCPTT_WARNING_NOT_THIS_CALLEE;

  return MCPTT_WARNING_NONE;
}

const char *
mcptt_private_call_explain (const McpttProfile *caller, const char *callee, gboolean is_emergency)
{
  McpttWarning warning = mcptt_private_call_check (caller, callee, MCPTT_ANSWER_ANY);

  if (warning == MCPTT_WARNING_NO_PRIVATE_CALLS)
    return _ ("Your user profile does not allow you to make private calls.");
  if (warning != MCPTT_WARNING_NONE)
    return _ ("Your user profile does not allow you to call this user.");
  if (is_emergency && !allows (caller, MCPTT_PRIVATE_START_EMERGENCY))
    return _ ("Your user profile does not allow you to make private emergency calls.");

  return NULL;
}
