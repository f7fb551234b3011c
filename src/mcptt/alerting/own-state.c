/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The user's own alert and emergency state (Annex G). */

#include "mcptt/alerting/private.h"

#include "mcptt/uri.h"

gboolean
alerting_is_raising (McpttAlerting *self)
{
  for (guint i = 0; i < self->raises->len; i++)
    if (((McpttExchange *) self->raises->pdata[i])->carries[MCPTT_HALF_ALERT])
      return TRUE;

  return FALSE;
}

/* The state is derived and not stored, so that no refusal or time-out can leave it pending. */
McpttMea
mcptt_alerting_get_mea (McpttAlerting *self)
{
  const McpttExchange *current = self->current;

  if (alerting_is_raising (self))
    return MCPTT_MEA_CONFIRM_PENDING;
  if (current != NULL && alerting_is_own (self, current->request)
      && request_half_is_pending (current->request, MCPTT_HALF_ALERT)
      && current->overtaken_by == NULL)
    return MCPTT_MEA_CANCEL_PENDING;

  return self->own_groups->len > 0 ? MCPTT_MEA_INITIATED : MCPTT_MEA_NO_ALERT;
}

void
alerting_report_own_state (McpttAlerting *self)
{
  McpttMea mea = mcptt_alerting_get_mea (self);

  if (mea != self->reported_mea || self->own_state_changed)
    {
      McpttEffect *effect = alerting_emit (self, MCPTT_EFFECT_OWN_STATE, NULL);

      effect->mea = mea;
      effect->in_emergency = self->in_emergency;
    }
  self->reported_mea = mea;
  self->own_state_changed = FALSE;
}

void
alerting_set_emergency (McpttAlerting *self, gboolean in_emergency)
{
  self->own_state_changed |= self->in_emergency != in_emergency;
  self->in_emergency = in_emergency;
}

void
alerting_leave_emergency_if_idle (McpttAlerting *self)
{
  if (self->own_groups->len == 0 && !alerting_is_raising (self))
    alerting_set_emergency (self, FALSE);
}

void
alerting_hold_own_alert (McpttAlerting *self, const char *group)
{
  self->own_state_changed |= mcptt_uris_add (self->own_groups, group);
  alerting_set_emergency (self, TRUE);
}

void
alerting_end_own_alert (McpttAlerting *self, const char *group)
{
  self->own_state_changed |= mcptt_uris_remove (self->own_groups, group);
  mcptt_uris_remove (self->doubted_groups, group);
  alerting_leave_emergency_if_idle (self);
}

void
alerting_end_own_call (McpttAlerting *self, const char *group)
{
  if (!mcptt_uri_equal (self->emergency_call, group))
    return;

  g_clear_pointer (&self->emergency_call, g_free);
  alerting_leave_emergency_if_idle (self);
}

void
alerting_finish (McpttAlerting *self, McpttRequest *request)
{
  alerting_report_own_state (self);
  if (!request->finished)
    alerting_emit (self, MCPTT_EFFECT_FINISHED, request);
  request->finished = TRUE;
}

gboolean
mcptt_alerting_clear_emergency (McpttAlerting *self)
{
  if (mcptt_alerting_get_mea (self) != MCPTT_MEA_NO_ALERT)
    return FALSE;

  alerting_set_emergency (self, FALSE);
  alerting_report_own_state (self);
  return TRUE;
}

void
mcptt_alerting_close_own_alert (McpttAlerting *self, const char *group)
{
  alerting_end_own_alert (self, group);
  alerting_report_own_state (self);
}

void
mcptt_alerting_restore (McpttAlerting *self, const GPtrArray *own_groups, gboolean in_emergency)
{
  alerting_set_emergency (self, in_emergency);
  for (guint i = 0; i < own_groups->len; i++)
    {
      alerting_hold_own_alert (self, own_groups->pdata[i]);
      mcptt_uris_add (self->doubted_groups, own_groups->pdata[i]);
    }
  alerting_report_own_state (self);
}

gboolean
mcptt_alerting_in_emergency (McpttAlerting *self)
{
  return self->in_emergency;
}

const GPtrArray *
mcptt_alerting_get_own_groups (McpttAlerting *self)
{
  return self->own_groups;
}
