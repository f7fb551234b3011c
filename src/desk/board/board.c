/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/board-private.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/uri.h"

#define MAX_ACTIVITY 200
#define MAX_GAPS 10

G_DEFINE_FINAL_TYPE (TcBoard, tc_board, G_TYPE_OBJECT)

static guint changed_signal;

TcGroup *
tc_board_ensure_group (TcBoard *self, const char *id)
{
  TcGroup *group = tc_board_find_group (self, id);

  if (group == NULL)
    {
      group = tc_group_new (id, tc_account_get_group_name (self->account, id));
      g_hash_table_insert (self->groups_by_key, mcptt_uri_key (id), group);
      g_list_store_append (self->groups, group);
    }

  return group;
}

static void
apply_locate (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_incident (self, event->incident);
  TcIncidentState *state = incident != NULL ? tc_incident_edit (incident) : NULL;

  if (state == NULL)
    return;

  /* Tracking asks without a word, and the same answer again is no news. */
  if (event->kind == TC_EVENT_REQUEST_FINISHED && event->count > 0
      && event->outcome == state->locate_outcome)
    change->kind = TC_CHANGE_NONE;

  if (event->kind == TC_EVENT_REQUEST)
    tc_board_touch (self, incident, event);

  change->incident = g_object_ref (incident);
  state->locate_outcome = event->kind == TC_EVENT_REQUEST ? MCPTT_OUTCOME_PENDING : event->outcome;
  state->locate_forbidden = event->outcome == MCPTT_OUTCOME_NOT_AUTHORISED || event->status == 403;
  tc_text_set (&state->locate_reason, event->text);
}

static void
apply_request (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  McpttOutcome outcome = event->kind == TC_EVENT_REQUEST ? MCPTT_OUTCOME_PENDING : event->outcome;
  const char *reason = event->kind == TC_EVENT_REQUEST ? NULL : event->text;
  TcIncident *incident = tc_board_find_incident (self, event->incident);
  TcGroup *group = tc_board_find_group (self, event->group);

  if (incident != NULL)
    {
      change->incident = g_object_ref (incident);
      tc_board_touch (self, incident, event);
      tc_incident_edit (incident)->cancel_outcome = outcome;
      tc_text_set (&tc_incident_edit (incident)->cancel_reason, reason);

      if (outcome == MCPTT_OUTCOME_PENDING)
        tc_board_note_cancel (incident, event, self->account->mcptt_id);
      else if (outcome != MCPTT_OUTCOME_UNCONFIRMED)
        tc_incident_edit (incident)->cancel.shown = 0;
    }
  else if (mcptt_uri_equal (event->user, self->account->mcptt_id))
    {
      self->state.own_outcome = outcome;
      tc_text_set (&self->state.own_reason, reason);
    }

  if (group != NULL)
    {
      TcGroupState *state = tc_group_edit (group);
      McpttRequestStage answer =
          outcome == MCPTT_OUTCOME_CONFIRMED || outcome == MCPTT_OUTCOME_PARTIAL
              ? MCPTT_STAGE_GRANTED
              : MCPTT_STAGE_REFUSED;

      change->group = group;
      if (event->via == TC_VIA_CALL || outcome != MCPTT_OUTCOME_PENDING)
        mcptt_group_state_follow_request (
            &state->protocol, outcome == MCPTT_OUTCOME_PENDING ? MCPTT_STAGE_ASKED : answer,
            event->emergency, event->imminent_peril);

      if ((event->emergency == MCPTT_FLAG_FALSE
           && mcptt_group_state_in_emergency (&state->protocol))
          || (event->imminent_peril == MCPTT_FLAG_FALSE
              && mcptt_group_state_in_peril (&state->protocol)))
        {
          state->end_outcome = outcome;
          tc_text_set (&state->end_reason, reason);
        }
    }
}

static void
apply_call (TcBoard *self, TcChange *change)
{
  if (change->event->group == NULL || change->event->call == TC_CALL_DECLINED)
    return;

  change->group = tc_board_ensure_group (self, change->event->group);
  tc_group_edit (change->group)->in_call = change->event->call == TC_CALL_JOINED;
}

static GPtrArray *
split_groups (const char *groups)
{
  g_auto (GStrv) uris = g_strsplit (groups != NULL ? groups : "", "\n", -1);
  GPtrArray *list = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; uris[i] != NULL; i++)
    g_ptr_array_add (list, g_strdup (uris[i]));

  return list;
}

static void
apply_own_alert (TcBoard *self, const TcEvent *event)
{
  self->state.mea = (McpttMea) CLAMP (event->mea, MCPTT_MEA_NO_ALERT, MCPTT_MEA_CANCEL_PENDING);
  self->state.in_emergency = event->emergency == MCPTT_FLAG_TRUE;
  g_ptr_array_unref (self->state.own_groups);
  self->state.own_groups = split_groups (event->groups);
  g_ptr_array_unref (self->state.own_off_network_groups);
  self->state.own_off_network_groups = split_groups (event->off_network_groups);
  g_ptr_array_unref (self->state.own_raising_groups);
  self->state.own_raising_groups = split_groups (event->raising_groups);
  self->state.own_pressed = event->since;
  self->state.own_received = event->received;
  tc_text_set (&self->state.own_failure, event->text);

  for (guint i = 0; i < self->state.own_groups->len; i++)
    tc_board_expect_end (self, self->state.own_groups->pdata[i], self->account->mcptt_id);
}

/* Whatever stands on the @deaf_groups (NULL for all) may end from now on without our hearing it. */
static void
go_deaf (TcBoard *self, gint64 since, const GPtrArray *deaf_groups)
{
  GHashTableIter iter;
  gpointer item;

  if (self->state.deaf_since == 0)
    self->state.deaf_since = since;

  g_hash_table_iter_init (&iter, self->incidents_by_id);
  while (g_hash_table_iter_next (&iter, NULL, &item))
    {
      TcIncidentState *state = tc_incident_edit (item);

      if (state->stage == TC_INCIDENT_ACTIVE && (state->identified || state->lacks_alert)
          && state->on_network && state->unconfirmed_since == 0
          && (deaf_groups == NULL || mcptt_uris_contain (deaf_groups, state->group)))
        {
          state->unconfirmed_since = since;
          tc_incident_changed (item);
        }
    }

  g_hash_table_iter_init (&iter, self->groups_by_key);
  while (g_hash_table_iter_next (&iter, NULL, &item))
    {
      TcGroupState *state = tc_group_edit (item);

      if (mcptt_group_state_is_raised (&state->protocol) && state->unconfirmed_since == 0
          && (deaf_groups == NULL || mcptt_uris_contain (deaf_groups, state->id)))
        {
          state->unconfirmed_since = since;
          tc_group_changed (item);
        }
    }
}

/* Past the limit the two oldest become one, which says too much rather than too little. */
static void
add_gap (TcBoard *self, gint64 from, gint64 until)
{
  GArray *gaps = self->state.gaps;

  if (gaps->len >= MAX_GAPS)
    {
      g_array_index (gaps, TcGap, 1).from = g_array_index (gaps, TcGap, 0).from;
      g_array_remove_index (gaps, 0);
    }

  g_array_append_vals (gaps, &(TcGap){ from, until, self->rules == TC_RULES_FIRST }, 1);
}

/* The event says up to which the dispatcher had seen them. */
static void
dismiss_gaps (TcBoard *self, const TcEvent *event)
{
  for (guint i = 0; i < self->state.gaps->len; i++)
    {
      TcGap *gap = &g_array_index (self->state.gaps, TcGap, i);

      gap->dismissed = TRUE;
      if (gap->until == event->count)
        break;
    }
}

static void
apply_shift (TcBoard *self, const TcEvent *event)
{
  tc_text_set (&self->state.dispatcher, event->text);
  self->state.shift_time = event->time;
  for (guint i = self->state.gaps->len; i-- > 0;)
    if (g_array_index (self->state.gaps, TcGap, i).dismissed)
      g_array_remove_index (self->state.gaps, i);
}

static void
apply_link (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  g_autoptr (GPtrArray) deaf_groups =
      event->link == TC_LINK_DEGRADED ? split_groups (event->groups) : NULL;

  if (event->link == TC_LINK_READY)
    {
      change->deaf_since = self->state.deaf_since;
      if (change->deaf_since != 0)
        add_gap (self, change->deaf_since, event->time);
      self->state.deaf_since = 0;
      if (self->first_listened == 0)
        self->first_listened = event->time;
    }
  else if (event->link != TC_LINK_CONNECTING || self->state.link != TC_LINK_CONNECTING)
    go_deaf (self, event->since != 0 ? event->since : event->time, deaf_groups);

  self->state.link = event->link;
  tc_text_set (&self->state.link_reason, event->text);
}

static void
fail_if_pending (McpttOutcome *outcome, char **reason)
{
  if (*outcome != MCPTT_OUTCOME_PENDING)
    return;

  *outcome = MCPTT_OUTCOME_FAILED;
  tc_text_set (reason, _ ("The desk closed before the server answered."));
}

static void
apply_started (TcBoard *self, TcChange *change)
{
  GHashTableIter iter;
  gpointer item;

  if (self->running)
    change->kind = TC_CHANGE_AFTER_CRASH;
  if (self->last_event_time != 0)
    go_deaf (self, self->last_event_time, NULL);

  g_hash_table_iter_init (&iter, self->incidents_by_id);
  while (g_hash_table_iter_next (&iter, NULL, &item))
    {
      TcIncidentState *state = tc_incident_edit (item);

      fail_if_pending (&state->cancel_outcome, &state->cancel_reason);
      state->locate_outcome = MCPTT_OUTCOME_NONE;
    }
  g_hash_table_iter_init (&iter, self->groups_by_key);
  while (g_hash_table_iter_next (&iter, NULL, &item))
    {
      TcGroupState *state = tc_group_edit (item);

      fail_if_pending (&state->end_outcome, &state->end_reason);
      mcptt_group_state_follow_request (&state->protocol, MCPTT_STAGE_REFUSED, MCPTT_FLAG_TRUE,
                                        MCPTT_FLAG_TRUE);
      mcptt_group_state_follow_request (&state->protocol, MCPTT_STAGE_REFUSED, MCPTT_FLAG_FALSE,
                                        MCPTT_FLAG_FALSE);
      state->in_call = FALSE;
    }
  fail_if_pending (&self->state.own_outcome, &self->state.own_reason);

  self->running = TRUE;
  self->rules = (TcBoardRules) CLAMP (change->event->rules, TC_RULES_FIRST, TC_RULES_CURRENT);
  self->state.link = TC_LINK_CONNECTING;
  self->state.strangers = 0;
  g_clear_pointer (&self->state.link_reason, g_free);
  g_clear_pointer (&self->state.off_network_problem, g_free);
  g_clear_pointer (&self->state.overload, g_free);
  g_clear_pointer (&self->state.journal_notice, g_free);
}

static void
fold (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;

  tc_board_follow_room (self, event);
  switch (event->kind)
    {
    case TC_EVENT_STARTED:
      apply_started (self, change);
      break;
    case TC_EVENT_STOPPED:
      self->running = FALSE;
      break;
    case TC_EVENT_LINK:
      apply_link (self, change);
      break;
    case TC_EVENT_ALERT:
    case TC_EVENT_UNIDENTIFIED_ALERT:
      tc_board_apply_alert (self, change);
      break;
    case TC_EVENT_ALERT_ENDED:
      (event->desk != NULL ? tc_board_apply_colleagues_end : tc_board_apply_alert_ended) (self,
                                                                                          change);
      break;
    case TC_EVENT_ALERT_WITHDRAWN:
      tc_board_apply_withdrawal (self, change);
      break;
    case TC_EVENT_ACKNOWLEDGED:
    case TC_EVENT_CLOSED:
    case TC_EVENT_NOTE:
    case TC_EVENT_OUTCOME:
    case TC_EVENT_TICKED:
    case TC_EVENT_UNIT_SENT:
    case TC_EVENT_ESCALATED:
    case TC_EVENT_REMINDED:
    case TC_EVENT_NUMBERED:
    case TC_EVENT_TAKEN:
    case TC_EVENT_OWNER_GONE:
      tc_board_apply_action (self, change);
      break;
    case TC_EVENT_GROUP_STATE:
      if (event->desk != NULL && event->in_call == MCPTT_PRIORITY_NORMAL)
        tc_board_apply_colleagues_end (self, change);
      else if (event->group != NULL)
        tc_board_apply_group_state (self, change);
      break;
    case TC_EVENT_REQUEST:
    case TC_EVENT_REQUEST_FINISHED:
      if (event->desk != NULL)
        tc_board_apply_action (self, change);
      else
        (event->command == MCPTT_COMMAND_LOCATE ? apply_locate : apply_request) (self, change);
      break;
    case TC_EVENT_ROOM:
      tc_board_apply_room (self, event);
      break;
    case TC_EVENT_OWN_ALERT:
      apply_own_alert (self, event);
      break;
    case TC_EVENT_STRANGERS:
      self->state.strangers += event->count;
      break;
    case TC_EVENT_CALL:
      apply_call (self, change);
      break;
    case TC_EVENT_POSITION:
    case TC_EVENT_CONTACT_LOST:
      tc_board_apply_contact (self, change);
      break;
    case TC_EVENT_STREET:
      tc_board_apply_street (self, change);
      break;
    case TC_EVENT_OFF_NETWORK:
      tc_text_set (&self->state.off_network_problem, event->text);
      break;
    case TC_EVENT_OVERLOAD:
      tc_text_set (&self->state.overload, event->text);
      break;
    case TC_EVENT_JOURNAL_SET_ASIDE:
      tc_text_set (&self->state.journal_notice, event->text);
      break;
    case TC_EVENT_SHIFT:
      apply_shift (self, event);
      break;
    case TC_EVENT_GAPS_DISMISSED:
      dismiss_gaps (self, event);
      break;
    case TC_EVENT_SPEECH:
    case TC_EVENT_SPEECH_REMOVED:
    case TC_EVENT_ACCOUNT:
    case TC_EVENT_RESTARTING:
    case TC_EVENT_TONE_PAUSED:
    case TC_EVENT_ALERT_AREA:
    case TC_EVENT_GROUP_AREA:
    case TC_EVENT_BAD_MESSAGE:
    case TC_EVENT_FAULT:
    case TC_EVENT_UNKNOWN:
      break;
    }

  self->last_seq = event->seq;
  self->last_event_time = event->time;
}

void
tc_board_apply (TcBoard *self, const TcEvent *event)
{
  TcChange change = { TC_CHANGE_PLAIN, event };
  g_autoptr (TcActivity) activity = NULL;

  fold (self, &change);

  activity = tc_activity_new (&change, self->account);
  change.text = activity != NULL ? tc_activity_get_text (activity) : NULL;
  if (activity != NULL)
    g_list_store_insert (self->activity, 0, activity);
  if (g_list_model_get_n_items (G_LIST_MODEL (self->activity)) > MAX_ACTIVITY)
    g_list_store_remove (self->activity, MAX_ACTIVITY);

  if (change.incident != NULL)
    tc_incident_changed (change.incident);
  for (guint i = 0; change.others != NULL && i < change.others->len; i++)
    tc_incident_changed (change.others->pdata[i]);
  if (change.group != NULL)
    tc_group_changed (change.group);
  g_signal_emit (self, changed_signal, 0, &change);
  g_clear_object (&change.incident);
  g_clear_pointer (&change.others, g_ptr_array_unref);
}

void
tc_board_follow_link (TcBoard *self, TcLink *link)
{
  const GPtrArray *wanted = tc_link_get_groups (link);
  GHashTableIter iter;
  gpointer group;

  if (self->names_revision != self->account->revision)
    tc_board_rename_incidents (self);
  self->names_revision = self->account->revision;

  for (guint i = 0; i < wanted->len; i++)
    tc_board_ensure_group (self, wanted->pdata[i]);

  g_hash_table_iter_init (&iter, self->groups_by_key);
  while (g_hash_table_iter_next (&iter, NULL, &group))
    {
      TcGroupState *state = tc_group_edit (group);
      const char *name = tc_account_get_group_title (self->account, state->id);
      TcHearing hearing =
          mcptt_uris_contain (wanted, state->id) ? TC_HEARING_DEAF : TC_HEARING_NOT_WANTED;

      if (tc_link_is_affiliated (link, state->id))
        hearing = TC_HEARING_LISTENING;
      if (hearing != state->hearing || !g_str_equal (name, state->name))
        {
          tc_text_set (&state->name, name);
          state->hearing = hearing;
          tc_group_changed (group);
        }
    }
}

TcBoard *
tc_board_new (const TcAccount *account)
{
  TcBoard *self = g_object_new (TC_TYPE_BOARD, NULL);
  g_auto (GStrv) groups = tc_account_dup_groups (account);

  self->account = account;
  self->names_revision = account->revision;
  for (guint i = 0; groups[i] != NULL; i++)
    tc_board_ensure_group (self, groups[i]);

  return self;
}

gint64
tc_board_get_last_seq (TcBoard *self)
{
  return self->last_seq;
}

const TcBoardState *
tc_board_get_state (TcBoard *self)
{
  return &self->state;
}

GListModel *
tc_board_get_incidents (TcBoard *self)
{
  return G_LIST_MODEL (self->incidents);
}

GListModel *
tc_board_get_groups (TcBoard *self)
{
  return G_LIST_MODEL (self->groups);
}

GListModel *
tc_board_get_activity (TcBoard *self)
{
  return G_LIST_MODEL (self->activity);
}

TcGroup *
tc_board_find_group (TcBoard *self, const char *id)
{
  return mcptt_uri_lookup (self->groups_by_key, id);
}

static void
tc_board_finalize (GObject *object)
{
  TcBoard *self = TC_BOARD (object);

  g_hash_table_unref (self->incidents_by_id);
  g_hash_table_unref (self->active_by_key);
  g_hash_table_unref (self->counts);
  g_hash_table_unref (self->in_calls);
  g_array_unref (self->state.gaps);
  g_hash_table_unref (self->state.room.origins);
  g_free (self->state.room.journal);
  g_hash_table_unref (self->groups_by_key);
  g_queue_clear_full (&self->just_ended, g_free);
  g_queue_clear_full (&self->closed_presses, g_free);
  g_object_unref (self->incidents);
  g_object_unref (self->groups);
  g_object_unref (self->activity);
  g_ptr_array_unref (self->state.own_groups);
  g_ptr_array_unref (self->state.own_off_network_groups);
  g_ptr_array_unref (self->state.own_raising_groups);
  g_free (self->state.own_failure);
  g_free (self->state.dispatcher);
  g_free (self->state.off_network_problem);
  g_free (self->state.overload);
  g_free (self->state.journal_notice);
  g_free (self->state.own_reason);
  g_free (self->state.link_reason);

  G_OBJECT_CLASS (tc_board_parent_class)->finalize (object);
}

static void
tc_board_class_init (TcBoardClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_board_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_BOARD, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void
tc_board_init (TcBoard *self)
{
  self->incidents = g_list_store_new (TC_TYPE_INCIDENT);
  self->incidents_by_id = g_hash_table_new (g_int64_hash, g_int64_equal);
  self->active_by_key = g_hash_table_new (g_str_hash, g_str_equal);
  self->counts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  self->state.room.origins = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  self->state.gaps = g_array_new (FALSE, TRUE, sizeof (TcGap));
  self->in_calls = g_hash_table_new (NULL, NULL);
  self->groups = g_list_store_new (TC_TYPE_GROUP);
  self->groups_by_key = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_object_unref);
  self->activity = g_list_store_new (TC_TYPE_ACTIVITY);
  self->state.mea = MCPTT_MEA_NO_ALERT;
  self->state.own_raising_groups = g_ptr_array_new_with_free_func (g_free);
  self->state.own_groups = g_ptr_array_new_with_free_func (g_free);
  self->state.own_off_network_groups = g_ptr_array_new_with_free_func (g_free);
}
