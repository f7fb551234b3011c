/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/request.h"

#include <glib/gi18n.h>

#include "base/text.h"

const char *const mcptt_command_names[] = { "raise", "cancel", "end-emergency", "end-peril",
                                            "call",  "leave",  "locate",        NULL };

const char *const mcptt_outcome_names[] = { "none",           "pending",     "confirmed",
                                            "partial",        "unconfirmed", "refused",
                                            "not-authorised", "failed",      NULL };

McpttRequest *
mcptt_request_new (McpttCommand command, const char *group, const char *user)
{
  McpttRequest *self = g_rc_box_new0 (McpttRequest);
  gboolean about_alert = command == MCPTT_COMMAND_RAISE || command == MCPTT_COMMAND_CANCEL;
  McpttHalf other_half = command == MCPTT_COMMAND_END_PERIL ? MCPTT_HALF_PERIL : MCPTT_HALF_GROUP;

  self->command = command;
  self->group = g_strdup (group);
  self->user = g_strdup (user);
  self->emergency = command == MCPTT_COMMAND_END_EMERGENCY ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT;
  self->imminent_peril = command == MCPTT_COMMAND_END_PERIL ? MCPTT_FLAG_FALSE : MCPTT_FLAG_ABSENT;
  self->outcomes[about_alert ? MCPTT_HALF_ALERT : other_half] = MCPTT_OUTCOME_PENDING;
  return self;
}

McpttRequest *
mcptt_request_ref (McpttRequest *self)
{
  return g_rc_box_acquire (self);
}

static void
request_clear (gpointer data)
{
  McpttRequest *self = data;

  g_free (self->group);
  g_free (self->user);
  g_free (self->priority);
  g_free (self->alert_id);
  for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
    g_free (self->reasons[half]);
}

void
mcptt_request_unref (McpttRequest *self)
{
  g_rc_box_release_full (self, request_clear);
}

void
mcptt_request_decide (McpttRequest *self, McpttHalf half, McpttOutcome outcome, const char *reason)
{
  self->outcomes[half] = outcome;
  tc_text_set (&self->reasons[half], reason);
}

void
mcptt_request_decide_pending (McpttRequest *self, McpttOutcome outcome, const char *reason)
{
  for (McpttHalf half = 0; half < MCPTT_N_HALVES; half++)
    if (self->outcomes[half] == MCPTT_OUTCOME_PENDING)
      mcptt_request_decide (self, half, outcome, reason);
}

static gboolean
has_outcome (const McpttRequest *self, McpttOutcome outcome)
{
  return self->outcomes[MCPTT_HALF_ALERT] == outcome || self->outcomes[MCPTT_HALF_GROUP] == outcome
         || self->outcomes[MCPTT_HALF_PERIL] == outcome;
}

gboolean
mcptt_request_is_pending (const McpttRequest *self)
{
  return has_outcome (self, MCPTT_OUTCOME_PENDING);
}

McpttOutcome
mcptt_request_get_outcome (const McpttRequest *self)
{
  McpttOutcome alert = self->outcomes[MCPTT_HALF_ALERT];
  McpttOutcome group = self->outcomes[MCPTT_HALF_GROUP];

  if (alert == MCPTT_OUTCOME_NONE)
    return group != MCPTT_OUTCOME_NONE ? group : self->outcomes[MCPTT_HALF_PERIL];
  if (group == MCPTT_OUTCOME_NONE || group == alert)
    return alert;

  return has_outcome (self, MCPTT_OUTCOME_CONFIRMED) ? MCPTT_OUTCOME_PARTIAL : alert;
}

char *
mcptt_request_explain (const McpttRequest *self)
{
  const char *alert = self->reasons[MCPTT_HALF_ALERT];
  const char *group =
      self->reasons[self->command == MCPTT_COMMAND_END_PERIL ? MCPTT_HALF_PERIL : MCPTT_HALF_GROUP];

  if (self->command == MCPTT_COMMAND_CANCEL
      && mcptt_request_get_outcome (self) == MCPTT_OUTCOME_PARTIAL)
    {
      if (self->outcomes[MCPTT_HALF_ALERT] == MCPTT_OUTCOME_CONFIRMED)
        return g_strdup_printf (_ ("The alert is cancelled, but not the group’s emergency. %s"),
                                group);
      return g_strdup_printf (_ ("The group’s emergency has ended, but not the alert. %s"), alert);
    }

  if (alert != NULL && group != NULL && !g_str_equal (alert, group))
    return g_strconcat (alert, " ", group, NULL);

  return g_strdup (alert != NULL ? alert : group);
}
