/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/status-text.h"

#include <glib/gi18n.h>

#include "base/clock.h"
#include "base/text.h"
#include "base/time-text.h"

void
tc_status_text_add_outcome (GString *lines, McpttOutcome outcome, const char *reason)
{
  static const char *const verdicts[] = {
    [MCPTT_OUTCOME_PENDING] = N_ ("Waiting for the server to confirm the end…"),
    [MCPTT_OUTCOME_PARTIAL] = N_ ("Partly done."),
    [MCPTT_OUTCOME_UNCONFIRMED] = N_ ("Accepted, not confirmed."),
    [MCPTT_OUTCOME_REFUSED] = N_ ("Refused."),
    [MCPTT_OUTCOME_NOT_AUTHORISED] = N_ ("Not sent."),
    [MCPTT_OUTCOME_FAILED] = N_ ("The request failed."),
  };

  if (verdicts[outcome] == NULL)
    return;

  tc_text_append_item (lines, "\n", _ (verdicts[outcome]));
  if (outcome != MCPTT_OUTCOME_UNCONFIRMED)
    tc_text_append_item (lines, " ", reason);
}

void
tc_status_text_add_unconfirmed (GString *lines, gint64 since)
{
  g_autofree char *clock = since != 0 ? tc_time_to_clock (since) : NULL;
  g_autofree char *line =
      clock != NULL ? g_strdup_printf (_ ("Not confirmed since %s."), clock) : NULL;

  tc_text_append_item (lines, "\n", line);
}

char *
tc_status_text_describe_age (const McpttPosition *position, gint64 steady)
{
  g_autofree char *age = tc_duration_to_text (tc_clock_now () - steady);

  return g_strdup_printf (position->time != 0 ? _ ("fix %s old") : _ ("reported %s ago"), age);
}

char *
tc_status_text_describe_gap (const TcGap *gap)
{
  g_autofree char *from = tc_time_to_clock (gap->from);
  g_autofree char *until = tc_time_to_clock (gap->until);
  g_autofree char *length = tc_duration_to_text (gap->until - gap->from);

  return g_strdup_printf (_ ("from %s to %s (%s)"), from, until, length);
}
