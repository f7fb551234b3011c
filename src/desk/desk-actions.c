/* SPDX-License-Identifier: GPL-3.0-or-later */

/* What the dispatcher does. Each action is journalled, and some go on to the network. */

#include "desk/desk-private.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "desk/board/pending-events.h"
#include "mcptt/uri.h"

const char *
tc_desk_get_name (TcDesk *self)
{
  const TcAccount *account = &self->config->account;

  return account->profile->name != NULL ? account->profile->name : account->mcptt_id;
}

const char *
tc_desk_get_dispatcher (TcDesk *self)
{
  return self->dispatcher != NULL ? self->dispatcher : tc_desk_get_name (self);
}

gboolean
tc_desk_record_action (TcDesk *self, TcEvent event)
{
  g_autofree char *text = event.text != NULL ? tc_text_printable (event.text) : NULL;

  if (self->phase != TC_DESK_RUNNING)
    return FALSE;

  event.dispatcher = tc_desk_get_dispatcher (self);
  event.text = tc_text_or_null (text);
  tc_event_name_parties (&event, &self->config->account);
  tc_journal_append (self->journal, &event);
  return TRUE;
}

static void
act (TcDesk *self, TcIncident *incident, TcEvent event)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  event.incident = state->id;
  event.group = state->group;
  event.user = state->user;
  event.name = state->name;
  event.group_name = state->group_name;
  event.shown = state->press_seq;
  if (self->room != NULL && (event.kind == TC_EVENT_ACKNOWLEDGED || event.kind == TC_EVENT_TAKEN))
    event.generation = state->room.generation + 1;
  tc_desk_record_action (self, event);
}

static void
act_on (TcDesk *self, TcEventKind kind, TcIncident *incident, const char *text)
{
  act (self, incident, (TcEvent){ .kind = kind, .text = text });
}

/* Colleagues would otherwise go on seeing the name of somebody who has gone home. */
static void
take_own_incidents (TcDesk *self)
{
  GListModel *incidents = tc_board_get_incidents (self->board);

  for (guint i = tc_board_get_state (self->board)->unacknowledged;
       i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentRoom *room = &tc_incident_get_state (incident)->room;

      if (room->owner_desk == NULL && g_strcmp0 (room->owner, tc_desk_get_dispatcher (self)) != 0)
        tc_desk_take (self, incident);
    }
}

void
tc_desk_change_shift (TcDesk *self, const char *name)
{
  g_autofree char *printable = tc_text_printable (name);

  tc_text_set (&self->dispatcher, tc_text_or_null (printable));
  tc_desk_record_action (self, (TcEvent){ .kind = TC_EVENT_SHIFT, .text = name });
  if (self->room != NULL)
    take_own_incidents (self);
}

void
tc_desk_add_note (TcDesk *self, TcIncident *incident, const char *text)
{
  act (self, incident, (TcEvent){ .kind = TC_EVENT_NOTE, .text = text });
}

void
tc_desk_give_outcome (TcDesk *self, TcIncident *incident, TcFinding finding)
{
  g_return_if_fail (finding != TC_FINDING_NONE);

  act (self, incident, (TcEvent){ .kind = TC_EVENT_OUTCOME, .finding = finding });
}

void
tc_desk_tick (TcDesk *self, TcIncident *incident, const char *step, gboolean done)
{
  act (self, incident,
       (TcEvent){ .kind = TC_EVENT_TICKED, .text = step, .done = mcptt_flag_from_boolean (done) });
}

void
tc_desk_record_unit_sent (TcDesk *self, TcIncident *incident, const char *unit)
{
  act (self, incident, (TcEvent){ .kind = TC_EVENT_UNIT_SENT, .by = unit });
}

void
tc_desk_dismiss_gaps (TcDesk *self)
{
  const GArray *gaps = tc_board_get_state (self->board)->gaps;

  if (gaps->len > 0)
    tc_desk_record_action (self,
                           (TcEvent){ .kind = TC_EVENT_GAPS_DISMISSED,
                                      .count = g_array_index (gaps, TcGap, gaps->len - 1).until });
}

void
tc_desk_remind (TcIncident *incident, gpointer desk)
{
  act_on (desk, TC_EVENT_REMINDED, incident, NULL);
}

void
tc_desk_escalate (TcIncident *incident, gpointer desk)
{
  act_on (desk, TC_EVENT_ESCALATED, incident, NULL);
}

void
tc_desk_record_pause (TcDesk *self, guint seconds)
{
  tc_desk_record_action (self, (TcEvent){ .kind = TC_EVENT_TONE_PAUSED, .count = seconds });
}

void
tc_desk_record_restart (TcDesk *self)
{
  tc_desk_record_action (self, (TcEvent){ .kind = TC_EVENT_RESTARTING });
}

static void
add_pending (const TcEvent *event, gpointer pending)
{
  tc_pending_events_add (pending, event);
}

static TcPendingEvents
get_pending (TcDesk *self, TcIncident *incident)
{
  TcPendingEvents pending = { .incident = incident };

  if (self->journal != NULL)
    tc_journal_foreach_unsettled (self->journal, add_pending, &pending);

  return pending;
}

void
tc_desk_acknowledge (TcDesk *self, TcIncident *incident)
{
  TcPendingEvents pending;

  if (tc_incident_get_state (incident)->acknowledged_time != 0)
    return;

  pending = get_pending (self, incident);
  if (!pending.is_acknowledged && !pending.may_ring)
    act_on (self, TC_EVENT_ACKNOWLEDGED, incident, NULL);
}

void
tc_desk_take (TcDesk *self, TcIncident *incident)
{
  g_return_if_fail (self->room != NULL);

  if (!get_pending (self, incident).may_ring)
    {
      tc_desk_acknowledge (self, incident);
      act_on (self, TC_EVENT_TAKEN, incident, NULL);
    }
}

void
tc_desk_hand_over (TcDesk *self, TcIncident *incident, const TcColleague *colleague)
{
  g_return_if_fail (self->room != NULL);

  if (tc_incident_get_state (incident)->acknowledged_time != 0
      && !get_pending (self, incident).may_ring)
    act (self, incident,
         (TcEvent){
             .kind = TC_EVENT_TAKEN, .owner = colleague->desk, .text = colleague->dispatcher });
}

void
tc_desk_close_incident (TcDesk *self, TcIncident *incident, const char *reason)
{
  TcPendingEvents pending = get_pending (self, incident);

  /* What was taken for a stray multicast may just have come from the server too. */
  if (!pending.has_alert && !pending.may_ring)
    act_on (self, TC_EVENT_CLOSED, incident, reason);
}

gboolean
tc_desk_close_own_alert (TcDesk *self, const char *group, const char *reason)
{
  if (!mcptt_uris_contain (tc_board_get_state (self->board)->own_groups, group)
      || !tc_desk_record_action (self, (TcEvent){ .kind = TC_EVENT_CLOSED,
                                                  .group = group,
                                                  .user = self->config->account.mcptt_id,
                                                  .text = reason }))
    return FALSE;

  tc_client_close_own_alert (self->client, group);
  return TRUE;
}

const char *
tc_desk_check_cancel (TcDesk *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->stage != TC_INCIDENT_ACTIVE)
    return _ ("This alert has ended already.");
  if (state->lacks_alert)
    return _ (
        "There is no alert to cancel. This ends with the group’s state, in the list of groups.");
  if (state->kind != MCPTT_ALERT_GROUP)
    return _ ("Only its sender can cancel it. When it is over, close it on this desk.");
  if (!state->identified)
    return _ ("An unidentified alert cannot be cancelled. Close it on this desk.");
  if (!state->on_network)
    return _ ("Only its sender can cancel an off-network alert.");

  return tc_account_check_right (&self->config->account, MCPTT_RIGHT_CANCEL_ALERT);
}

void
tc_desk_submit (TcDesk *self, McpttRequest *taken, const TcCancellation *cancellation)
{
  g_autoptr (McpttRequest) request = taken;
  TcEvent event = tc_event_about_request (TC_EVENT_REQUEST, request);
  TcIncident *incident = tc_board_find_incident (self->board, request->tag);

  if (self->phase != TC_DESK_RUNNING)
    return;

  if (incident != NULL)
    event.shown = tc_incident_get_state (incident)->press_seq;
  event.finding = cancellation != NULL ? cancellation->finding : TC_FINDING_NONE;
  event.text = cancellation != NULL ? cancellation->note : NULL;
  event.via =
      request->command == MCPTT_COMMAND_CALL || tc_client_is_in_call (self->client, request->group)
          ? TC_VIA_CALL
          : TC_VIA_MESSAGE;
  tc_desk_record_action (self, event);
  tc_client_submit (self->client, request);
}

typedef struct
{
  const char *group;
  gboolean has_new_call;
} PendingCalls;

static void
add_pending_call (const TcEvent *event, gpointer data)
{
  PendingCalls *pending = data;

  pending->has_new_call |= event->kind == TC_EVENT_GROUP_STATE
                           && event->in_call != MCPTT_PRIORITY_NORMAL
                           && mcptt_uri_equal (event->group, pending->group);
}

/* The dispatcher has not seen a call that is still on its way to the board, and cannot mean it. */
static void
spare_new_call (TcDesk *self, McpttRequest *request, McpttHalf half)
{
  PendingCalls pending = { .group = request->group };

  if (self->journal != NULL)
    tc_journal_foreach_unsettled (self->journal, add_pending_call, &pending);
  if (pending.has_new_call && request->outcomes[half] == MCPTT_OUTCOME_PENDING)
    mcptt_request_decide (request, half, MCPTT_OUTCOME_FAILED,
                          _ ("It was raised again just now, so nothing was sent."));
}

static McpttRequest *
prepare_cancel (const char *group, const char *user, const TcCancellation *cancellation)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_CANCEL, group, user);

  if (cancellation->end_emergency)
    {
      request->emergency = MCPTT_FLAG_FALSE;
      request->outcomes[MCPTT_HALF_GROUP] = MCPTT_OUTCOME_PENDING;
    }

  return request;
}

void
tc_desk_cancel_incident (TcDesk *self, TcIncident *incident, const TcCancellation *cancellation)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  McpttRequest *request = prepare_cancel (state->group, state->user, cancellation);
  const char *obstacle = tc_desk_check_cancel (self, incident);

  request->tag = state->id;
  request->alert_id = g_strdup (state->alert_id);
  if (obstacle != NULL)
    mcptt_request_decide_pending (request,
                                  state->stage == TC_INCIDENT_ACTIVE && state->identified
                                          && !state->lacks_alert
                                      ? MCPTT_OUTCOME_NOT_AUTHORISED
                                      : MCPTT_OUTCOME_FAILED,
                                  obstacle);
  else if (get_pending (self, incident).may_ring)
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_FAILED,
                                  _ ("It was raised again just now, so nothing was sent."));

  if (cancellation->end_emergency)
    spare_new_call (self, request, MCPTT_HALF_GROUP);
  tc_desk_submit (self, request, cancellation);
}

void
tc_desk_cancel (TcDesk *self, const char *group, const char *user,
                const TcCancellation *cancellation)
{
  TcIncident *incident = tc_board_find_active (self->board, group, user);
  McpttRequest *request;

  if (incident != NULL)
    {
      tc_desk_cancel_incident (self, incident, cancellation);
      return;
    }

  request = prepare_cancel (group, user, cancellation);
  tc_account_authorise (&self->config->account, request);
  if (!mcptt_uri_equal (user, self->config->account.mcptt_id))
    mcptt_request_decide_pending (request, MCPTT_OUTCOME_FAILED,
                                  _ ("This desk has no such active alert, so nothing was sent."));

  if (cancellation->end_emergency)
    spare_new_call (self, request, MCPTT_HALF_GROUP);
  tc_desk_submit (self, request, cancellation);
}

void
tc_desk_end_emergency (TcDesk *self, const char *group)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_END_EMERGENCY, group, NULL);

  spare_new_call (self, request, MCPTT_HALF_GROUP);
  tc_desk_submit (self, request, NULL);
}

void
tc_desk_end_peril (TcDesk *self, const char *group)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_END_PERIL, group, NULL);

  spare_new_call (self, request, MCPTT_HALF_PERIL);
  tc_desk_submit (self, request, NULL);
}

static McpttRequest *
prepare_locate (const char *user, TcIncident *incident)
{
  McpttRequest *request = mcptt_request_new (MCPTT_COMMAND_LOCATE, NULL, user);

  request->tag = incident != NULL ? tc_incident_get_state (incident)->id : 0;
  return request;
}

void
tc_desk_locate_again (TcIncident *incident, gpointer data)
{
  g_autoptr (McpttRequest) request =
      prepare_locate (tc_incident_get_state (incident)->user, incident);
  TcDesk *self = data;

  request->is_tracking = TRUE;
  if (self->phase == TC_DESK_RUNNING)
    tc_client_submit (self->client, request);
}

void
tc_desk_locate (TcDesk *self, const char *user, TcIncident *incident)
{
  if (self->phase == TC_DESK_RUNNING)
    tc_roster_follow_locate (self->roster, user, MCPTT_OUTCOME_PENDING, NULL);
  tc_desk_submit (self, prepare_locate (user, incident), NULL);
}

void
tc_desk_locate_units (TcDesk *self, const char *group)
{
  if (tc_account_check_right (&self->config->account, MCPTT_RIGHT_LOCATE) == NULL
      && tc_desk_record_action (
          self,
          (TcEvent){ .kind = TC_EVENT_REQUEST, .command = MCPTT_COMMAND_LOCATE, .group = group }))
    tc_unit_locator_ask (self->unit_locator, group);
}

void
tc_desk_track (TcDesk *self, TcIncident *incident, gboolean tracked)
{
  if (!tc_incident_get_state (incident)->identified)
    return;

  tc_position_tracker_set (self->tracker, incident, tracked ? TC_TRACKING_ON : TC_TRACKING_OFF);
  if (tracked)
    tc_desk_locate (self, tc_incident_get_state (incident)->user, incident);
}

void
tc_desk_raise (TcDesk *self, const char *group, const char *priority)
{
  McpttRequest *request;

  if (self->phase != TC_DESK_RUNNING)
    return;

  request = tc_client_prepare_raise (self->client, group);
  request->priority = g_strdup (priority);
  tc_desk_submit (self, request, NULL);
}
