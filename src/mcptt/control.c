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
    .change = { flag_if (alert, MCPTT_FLAG_TRUE), flag_if (emergency, MCPTT_FLAG_TRUE),
                flag_if (emergency && facts->in_peril, MCPTT_FLAG_FALSE) },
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
    .change = { flag_if (alert_granted && facts->has_alert, MCPTT_FLAG_FALSE),
                flag_if (group_ends, MCPTT_FLAG_FALSE) },
    .receipt_kind = MCPTT_RECEIPT_EMERGENCY,
    .receipt = { flag_if (alert_asked, mcptt_flag_from_boolean (!alert_granted)),
                 mcptt_flag_from_boolean (!group_ends) },
  };
}

static McpttVerdict
decide_peril_cancellation (const McpttFacts *facts)
{
  if (!may (facts, MCPTT_RIGHT_END_PERIL))
    return (McpttVerdict){ .status = 403, .refusal.imminent_peril = MCPTT_FLAG_TRUE };

  return (McpttVerdict){ .status = 200, .change.imminent_peril = MCPTT_FLAG_FALSE };
}

static gboolean
is_unreadable (const McpttFacts *facts)
{
  return facts->alert == MCPTT_FLAG_UNREADABLE || facts->emergency == MCPTT_FLAG_UNREADABLE
         || facts->imminent_peril == MCPTT_FLAG_UNREADABLE;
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

  /* The clause has no step for this during a call, but a desk outside the call has no other way. */
  if (facts->emergency == MCPTT_FLAG_FALSE)
    return decide_emergency_cancellation (facts);

  return decide_peril_cancellation (facts);
}

/* Our extension, by which a request names the press that it means. */
static McpttVerdict
heed_press (const McpttFacts *facts, McpttVerdict verdict)
{
  if (verdict.change.alert == MCPTT_FLAG_FALSE && facts->names_older_press)
    return (McpttVerdict){
      .status = 409,
      .refusal = { MCPTT_FLAG_TRUE,
                   flag_if (facts->emergency == MCPTT_FLAG_FALSE && facts->in_emergency,
                            MCPTT_FLAG_TRUE) },
    };

  if (verdict.change.alert == MCPTT_FLAG_TRUE && facts->repeats_press)
    verdict.change.alert = MCPTT_FLAG_ABSENT;

  return verdict;
}

/* 12.1.3.1 */
McpttVerdict
mcptt_control_decide (const McpttFacts *facts)
{
  McpttVerdict verdict;

  if (is_unreadable (facts)
      || (facts->alert == MCPTT_FLAG_ABSENT && facts->emergency == MCPTT_FLAG_ABSENT
          && facts->imminent_peril != MCPTT_FLAG_FALSE))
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

  return heed_press (facts, verdict);
}

static McpttVerdict
grant_in_part (McpttIndicators change, McpttIndicators info)
{
  return (McpttVerdict){
    .status = 200, .warning = MCPTT_WARNING_INFO_FOLLOWS, .change = change, .refusal = info
  };
}

static McpttVerdict
decide_emergency_call (const McpttFacts *facts)
{
  gboolean alert = facts->alert == MCPTT_FLAG_TRUE && may (facts, MCPTT_RIGHT_RAISE_ALERT);
  McpttIndicators change = { flag_if (alert, MCPTT_FLAG_TRUE), MCPTT_FLAG_TRUE,
                             flag_if (facts->in_peril, MCPTT_FLAG_FALSE) };

  if (!may (facts, MCPTT_RIGHT_START_EMERGENCY))
    return refuse (MCPTT_FLAG_FALSE, MCPTT_FLAG_FALSE);
  if (facts->alert == MCPTT_FLAG_TRUE && !alert)
    return grant_in_part (change, (McpttIndicators){ MCPTT_FLAG_FALSE, MCPTT_FLAG_TRUE });

  return (McpttVerdict){ .status = 200, .change = change };
}

static McpttVerdict
decide_peril_call (const McpttFacts *facts)
{
  if (!may (facts, MCPTT_RIGHT_START_PERIL))
    return (McpttVerdict){ .status = 403, .refusal.imminent_peril = MCPTT_FLAG_FALSE };
  if (facts->in_emergency)
    return grant_in_part (
        (McpttIndicators){ 0 },
        (McpttIndicators){ .emergency = MCPTT_FLAG_TRUE, .imminent_peril = MCPTT_FLAG_FALSE });

  return (McpttVerdict){ .status = 200, .change.imminent_peril = MCPTT_FLAG_TRUE };
}

static McpttVerdict
decide_end_in_call (const McpttFacts *facts)
{
  gboolean alert_asked = facts->alert == MCPTT_FLAG_FALSE;
  gboolean alert_ends = alert_asked && may (facts, MCPTT_RIGHT_CANCEL_ALERT);
  McpttIndicators change = { flag_if (alert_ends, MCPTT_FLAG_FALSE), MCPTT_FLAG_FALSE };

  if (!may (facts, MCPTT_RIGHT_END_EMERGENCY))
    return refuse (flag_if (alert_asked && !alert_ends, MCPTT_FLAG_TRUE), MCPTT_FLAG_TRUE);
  if (alert_asked && !alert_ends)
    return grant_in_part (change, (McpttIndicators){ .alert = MCPTT_FLAG_TRUE });

  return (McpttVerdict){ .status = 200, .change = change };
}

/* 6.3.3.1.17, but for an alert on its own, which is how some radios raise one. */
static gboolean
is_valid_in_call (const McpttFacts *facts)
{
  if (facts->emergency == MCPTT_FLAG_TRUE)
    return facts->alert != MCPTT_FLAG_ABSENT && facts->imminent_peril == MCPTT_FLAG_ABSENT;
  if (facts->alert == MCPTT_FLAG_TRUE)
    return facts->emergency == MCPTT_FLAG_ABSENT && facts->imminent_peril == MCPTT_FLAG_ABSENT;

  return facts->emergency == MCPTT_FLAG_ABSENT || facts->imminent_peril == MCPTT_FLAG_ABSENT;
}

static McpttVerdict
route_call (const McpttFacts *facts, gboolean is_reinvite)
{
  if (is_unreadable (facts))
    return (McpttVerdict){ .status = 400 };
  if (facts->call_status != 0)
    return (McpttVerdict){ .status = facts->call_status };
  if (!is_valid_in_call (facts))
    return refuse_with_warning (MCPTT_WARNING_INVALID_COMBINATION);

  if (facts->emergency == MCPTT_FLAG_TRUE)
    return decide_emergency_call (facts);
  if (facts->imminent_peril == MCPTT_FLAG_TRUE)
    return decide_peril_call (facts);
  if (facts->alert == MCPTT_FLAG_TRUE)
    return decide_origination (facts);

  /* In an INVITE, false only describes an ordinary call. */
  if (is_reinvite && facts->emergency == MCPTT_FLAG_FALSE)
    return decide_end_in_call (facts);
  if (is_reinvite && facts->imminent_peril == MCPTT_FLAG_FALSE)
    return decide_peril_cancellation (facts);

  return (McpttVerdict){ .status = 200 };
}

McpttVerdict
mcptt_control_decide_call (const McpttFacts *facts, gboolean is_reinvite)
{
  McpttVerdict verdict;

  if (!facts->has_icsi && !is_reinvite)
    return refuse_with_warning (MCPTT_WARNING_NONE);
  if (facts->preconfigured_only)
    return refuse_with_warning (MCPTT_WARNING_NO_CALLS_ON_GROUP);
  if (!facts->is_member)
    return refuse_with_warning (MCPTT_WARNING_NOT_AFFILIATED);

  verdict = route_call (facts, is_reinvite);

  /* An authorised alert is raised whatever becomes of its call, and the refusal says so. */
  if (verdict.status != 200 && facts->alert == MCPTT_FLAG_TRUE
      && may (facts, MCPTT_RIGHT_RAISE_ALERT))
    {
      verdict.change.alert = verdict.refusal.alert = verdict.receipt.alert = MCPTT_FLAG_TRUE;
      verdict.receipt_kind = MCPTT_RECEIPT_ALERT;
    }

  return heed_press (facts, verdict);
}
