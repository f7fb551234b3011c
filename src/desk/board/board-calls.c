/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The part of the fold that is about groups' emergencies and imminent perils. */

#include "desk/board/board-private.h"

#include "base/text.h"
#include "mcptt/uri.h"

/* An earlier release's record of the same user's call, which has no key to find it by. */
static TcIncident *
find_unkeyed (TcBoard *self, const TcEvent *event)
{
  TcIncident *found = NULL;
  GHashTableIter iter;
  gpointer incident;

  g_hash_table_iter_init (&iter, self->in_calls);
  while (g_hash_table_iter_next (&iter, &incident, NULL))
    {
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (!state->identified && mcptt_uri_equal (state->user, event->by)
          && mcptt_uri_equal (state->group, event->group)
          && (found == NULL || tc_incident_comes_before (incident, found)))
        found = incident;
    }

  return found;
}

/* A user in such a call has an incident, with or without an alert. */
static void
apply_caller (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_active (self, event->group, event->by);
  TcIncidentState *state;

  /* After an upgrade, the server repeats the emergency that is in doubt since the restart. */
  if (incident == NULL && tc_group_get_state (change->group)->unconfirmed_since != 0)
    incident = find_unkeyed (self, event);
  if (incident == NULL)
    {
      tc_board_open_incident (self, change);
      return;
    }

  change->incident = g_object_ref (incident);
  state = tc_incident_edit (incident);
  if (state->lacks_alert)
    {
      if (event->desk == NULL)
        state->unconfirmed_since = 0;
      tc_board_take_position (incident, event);
    }

  state->press_seq = event->seq;
  if (!tc_incident_is_new_call (incident, event))
    return;

  state->rung_seq = event->seq;
  state->call = event->in_call;
  if (state->kind == MCPTT_ALERT_GROUP)
    g_hash_table_add (self->in_calls, incident);
  if (state->acknowledged_time != 0)
    {
      change->kind = TC_CHANGE_REPEAT;
      tc_board_ring_again (self, incident, event);
    }
}

/* A record that does not say who is in a call rings only if the group's emergency begins with it.
 * All of an earlier release's are so, and they must fold as they did when they were acknowledged.
 */
static void
apply_beginning (TcBoard *self, TcChange *change)
{
  TcIncident *alert = tc_board_find_active (self, change->event->group, change->event->by);

  if (alert == NULL || tc_incident_get_state (alert)->acknowledged_time != 0)
    tc_board_open_incident (self, change);
}

/* An imminent peril that an emergency supersedes is not over for those who were in it. */
static gboolean
ends_call (const TcEvent *event, const McpttGroupState *group, McpttPriority call)
{
  if (call == MCPTT_PRIORITY_EMERGENCY)
    return event->emergency == MCPTT_FLAG_FALSE;

  return !mcptt_group_state_is_raised (group)
         || (event->imminent_peril == MCPTT_FLAG_FALSE && event->emergency != MCPTT_FLAG_TRUE);
}

static int
compare_incidents (gconstpointer a, gconstpointer b)
{
  return tc_incident_comes_before (*(TcIncident *const *) a, *(TcIncident *const *) b) ? -1 : 1;
}

/* The end of a group's state ends no alert (12.1.1.3 step 4). */
static void
end_calls (TcBoard *self, TcChange *change, const McpttGroupState *group)
{
  GHashTableIter iter;
  gpointer incident;

  change->others = g_ptr_array_new_with_free_func (g_object_unref);
  g_hash_table_iter_init (&iter, self->in_calls);
  while (g_hash_table_iter_next (&iter, &incident, NULL))
    {
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (mcptt_uri_equal (state->group, change->event->group)
          && ends_call (change->event, group, state->call))
        {
          g_ptr_array_add (change->others, g_object_ref (incident));
          g_hash_table_iter_remove (&iter);
        }
    }

  /* A table's order differs from run to run, and the fold must not. */
  g_ptr_array_sort (change->others, compare_incidents);
  for (guint i = 0; i < change->others->len; i++)
    if (tc_incident_get_state (change->others->pdata[i])->lacks_alert)
      tc_board_end_incident (self, change->others->pdata[i], TC_INCIDENT_CANCELLED, change);
    else
      tc_incident_edit (change->others->pdata[i])->call = MCPTT_PRIORITY_NORMAL;
}

void
tc_board_apply_group_state (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  gboolean is_own = mcptt_uri_equal (event->by, self->account->mcptt_id);
  gboolean raises = event->emergency == MCPTT_FLAG_TRUE || event->imminent_peril == MCPTT_FLAG_TRUE;
  TcGroupState *state;
  gboolean was_raised;
  gboolean begins;

  change->group = tc_board_ensure_group (self, event->group);
  state = tc_group_edit (change->group);
  was_raised = mcptt_group_state_is_raised (&state->protocol);

  /* The emergency that we knew of may have ended while we were deaf. */
  begins = event->emergency == MCPTT_FLAG_TRUE
           && (!mcptt_group_state_in_emergency (&state->protocol)
               || (state->unconfirmed_since != 0 && !mcptt_uri_equal (event->by, state->starter)));
  if (begins)
    tc_text_set (&state->starter, event->by);

  if (!is_own && raises && event->in_call != MCPTT_PRIORITY_NORMAL)
    apply_caller (self, change);
  else if (!is_own && begins)
    apply_beginning (self, change);

  /* A further user in the same emergency is news too (12.1.1.3 step 3). */
  if (!mcptt_group_state_apply (&state->protocol, event->emergency, event->imminent_peril)
      && !raises)
    change->kind = TC_CHANGE_NONE;
  else if (event->emergency == MCPTT_FLAG_FALSE
           || (event->imminent_peril == MCPTT_FLAG_FALSE && event->emergency != MCPTT_FLAG_TRUE))
    end_calls (self, change, &state->protocol);

  /* If a colleague had to tell us of it, we may not hear its end either. */
  if (event->desk == NULL || !raises)
    state->unconfirmed_since = 0;
  else if (!was_raised || begins)
    state->unconfirmed_since = tc_event_get_true_time (event);
  if (event->emergency != MCPTT_FLAG_ABSENT ? event->emergency == MCPTT_FLAG_FALSE
                                            : !mcptt_group_state_is_raised (&state->protocol))
    state->end_outcome = MCPTT_OUTCOME_NONE;
}
