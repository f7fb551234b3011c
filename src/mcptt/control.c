/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/control.h"

static gboolean
may (const McpttFacts *facts, McpttRights right)
{
  return (facts->rights & right) != 0;
}

static McpttFlag
flag_if (gboolean condition, McpttFlag flag)
{
  return condition ? flag : MCPTT_FLAG_ABSENT;
}

static McpttVerdict
refuse (McpttFlag alert, McpttFlag emergency)
{
  return (McpttVerdict){ .status = 403, .refusal = { alert, emergency } };
}

static McpttVerdict
refuse_with_warning (McpttWarning warning)
{
  return (McpttVerdict){ .status = 403, .warning = warning };
}

/* 12.1.3.1 step 4. An emergency-ind true in a MESSAGE is our extension: it is judged as for an
 * emergency call (6.3.3.1.13.2), and its refusal never costs an alert that comes with it. */
static McpttVerdict
decide_origination (const McpttFacts *facts)
{
  gboolean alert = facts->alert == MCPTT_FLAG_TRUE;
  gboolean emergency =
      facts->emergency == MCPTT_FLAG_TRUE && may (facts, MCPTT_RIGHT_START_EMERGENCY);

  if (alert && !may (facts, MCPTT_RIGHT_RAISE_ALERT))
    return refuse (MCPTT_FLAG_FALSE, MCPTT_FLAG_ABSENT);
  if (!alert && !emergency)
    return refuse (MCPTT_FLAG_FALSE, MCPTT_FLAG_FALSE);

  return (McpttVerdict){
    .status = 200,
    .change = { flag_if (alert, MCPTT_FLAG_TRUE), flag_if (emergency, MCPTT_FLAG_TRUE) },
    .receipt_kind = alert ? MCPTT_RECEIPT_ALERT : MCPTT_RECEIPT_NONE,
    .receipt = { flag_if (alert, MCPTT_FLAG_TRUE), MCPTT_FLAG_ABSENT },
  };
}

/* 12.1.3.2 */
static McpttVerdict
decide_alert_cancellation (const McpttFacts *facts)
{
  gboolean group_asked = facts->emergency == MCPTT_FLAG_FALSE;
  gboolean group_granted = group_asked && may (facts, MCPTT_RIGHT_END_EMERGENCY);
  gboolean group_ends = group_granted && facts->in_emergency;
  gboolean alert_ends = may (facts, MCPTT_RIGHT_CANCEL_ALERT);
  McpttFlag group_stays = flag_if (group_asked && facts->in_emergency, MCPTT_FLAG_TRUE);

  /* Step 1a, and step 1b when there is no emergency to end. */
  if (!alert_ends && !group_ends)
    return refuse (MCPTT_FLAG_TRUE, group_stays);

  /* Steps 1b and 2. */
  return (McpttVerdict){
    .status = 200,
    .change = { flag_if (alert_ends, MCPTT_FLAG_FALSE), flag_if (group_ends, MCPTT_FLAG_FALSE) },
    .receipt_kind = MCPTT_RECEIPT_ALERT,
    .receipt = { mcptt_flag_from_boolean (!alert_ends),
                 group_granted ? MCPTT_FLAG_FALSE : group_stays },
  };
}

/* 12.1.3.3 */
static McpttVerdict
decide_emergency_cancellation (const McpttFacts *facts)
{
  gboolean alert_asked = facts->alert == MCPTT_FLAG_FALSE;
  gboolean alert_granted = alert_asked && may (facts, MCPTT_RIGHT_CANCEL_ALERT);
  gboolean group_ends = may (facts, MCPTT_RIGHT_END_EMERGENCY);

  /* Step 1a, and step 1b when there is no alert to cancel. */
  if (!group_ends && !(alert_granted && facts->has_alert))
    return refuse (flag_if (alert_asked && facts->has_alert, MCPTT_FLAG_TRUE), MCPTT_FLAG_TRUE);

  /* Steps 1b and 2. */
  return (McpttVerdict){
    .status = 200,
    .change = { flag_if (alert_granted, MCPTT_FLAG_FALSE), flag_if (group_ends, MCPTT_FLAG_FALSE) },
    .receipt_kind = MCPTT_RECEIPT_EMERGENCY,
    .receipt = { flag_if (alert_asked, mcptt_flag_from_boolean (!alert_granted)),
                 mcptt_flag_from_boolean (!group_ends) },
  };
}

static McpttVerdict
route (const McpttFacts *facts)
{
  if (facts->alert == MCPTT_FLAG_TRUE || facts->emergency == MCPTT_FLAG_TRUE)
    {
      if (facts->alert == MCPTT_FLAG_TRUE && facts->emergency == MCPTT_FLAG_FALSE)
        return refuse_with_warning (MCPTT_WARNING_INVALID_COMBINATION);
      return decide_origination (facts);
    }

  /* Step 3a. 12.1.3.3 knows no <originated-by>, and would end the wrong user's alert. */
  if (facts->emergency == MCPTT_FLAG_FALSE && !facts->call_ongoing
      && !(facts->alert == MCPTT_FLAG_FALSE && facts->has_originated_by))
    return decide_emergency_cancellation (facts);

  /* Step 3, which read literally leaves no way to cancel an alert outside a call. */
  if (facts->alert == MCPTT_FLAG_FALSE)
    return decide_alert_cancellation (facts);

  /* During a call, the emergency alone is ended in the call (10.1.1.2.1.4). */
  return refuse (MCPTT_FLAG_ABSENT, mcptt_flag_from_boolean (facts->in_emergency));
}

/* 12.1.3.1 */
McpttVerdict
mcptt_control_decide (const McpttFacts *facts)
{
  McpttVerdict verdict;

  if (facts->alert == MCPTT_FLAG_UNREADABLE || facts->emergency == MCPTT_FLAG_UNREADABLE
      || (facts->alert == MCPTT_FLAG_ABSENT && facts->emergency == MCPTT_FLAG_ABSENT))
    return (McpttVerdict){ .status = 400 };

  if (!facts->has_icsi)
    return refuse_with_warning (MCPTT_WARNING_NONE); /* step 2 */
  if (facts->preconfigured_only)
    return refuse_with_warning (MCPTT_WARNING_PRECONFIGURED_GROUP); /* step 2A */

  verdict = route (facts);

  /* Step 4b i. The clause asks it of alerts only; we let no outsider end one either. */
  if (!facts->is_member)
    return (McpttVerdict){ .status = 403,
                           .warning = MCPTT_WARNING_NOT_AFFILIATED,
                           .refusal = verdict.refusal };

  return verdict;
}
