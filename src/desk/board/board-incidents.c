/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/board-private.h"

#include "base/clock.h"
#include "base/text.h"
#include "mcptt/uri.h"

#define MAX_TRAIL 50
#define MAX_REMEMBERED 256
/* Beyond so many that wait for an outcome, the oldest leaves. History can still give it one. */
#define MAX_ENDED 50

/* A private alert has no group. */
static char *
make_key (const char *group, const char *user)
{
  g_autofree char *group_key = mcptt_uri_key (group != NULL ? group : "");
  g_autofree char *user_key = mcptt_uri_key (user);

  return g_strconcat (group_key, "\n", user_key, NULL);
}

static void
count_listed (TcBoard *self, const TcIncidentState *state, int step)
{
  self->state.unacknowledged += (guint) (step * (state->acknowledged_time == 0));
  self->state.ended +=
      (guint) (step * (state->acknowledged_time != 0 && state->stage != TC_INCIDENT_ACTIVE));
  self->state.overdue += (guint) (step * state->escalated);
  self->state.untouched += (guint) (step * state->untouched);
}

void
tc_board_unlist (TcBoard *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  count_listed (self, state, -1);
  g_hash_table_remove (self->incidents_by_id, &state->id);
  g_list_store_remove (self->incidents,
                       tc_incidents_find_position (G_LIST_MODEL (self->incidents), incident));
}

static void
drop_oldest_ended (TcBoard *self)
{
  GListModel *incidents = G_LIST_MODEL (self->incidents);
  g_autoptr (TcIncident) oldest =
      g_list_model_get_item (incidents, g_list_model_get_n_items (incidents) - self->state.ended);

  tc_board_unlist (self, oldest);
}

void
tc_board_list (TcBoard *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  guint position = self->state.unacknowledged;

  if (state->acknowledged_time != 0 && state->stage != TC_INCIDENT_ACTIVE)
    {
      if (!state->awaits_outcome)
        return;
      if (self->state.ended >= MAX_ENDED)
        drop_oldest_ended (self);
    }

  /* An incident that has just begun is the last of those that ring. */
  if (state->id <= self->last_seq || state->acknowledged_time != 0)
    position = tc_incidents_find_position (G_LIST_MODEL (self->incidents), incident);

  count_listed (self, state, 1);
  g_hash_table_insert (self->incidents_by_id, (gpointer) &state->id, incident);
  g_list_store_insert (self->incidents, position, incident);
}

void
tc_board_set_acknowledged (TcBoard *self, TcIncident *incident, gint64 time, const char *dispatcher)
{
  TcIncidentState *state = tc_incident_edit (incident);

  tc_board_unlist (self, incident);
  state->acknowledged_time = time;
  state->escalated = state->untouched = FALSE;
  tc_text_set (&state->acknowledged_by, dispatcher);
  tc_board_list (self, incident);
}

/* Takes @key. */
static void
remember (GQueue *keys, char *key)
{
  g_queue_push_head (keys, key);
  if (keys->length > MAX_REMEMBERED)
    g_free (g_queue_pop_tail (keys));
}

static char *
make_press_key (const char *group, const char *user, const char *alert_id)
{
  g_autofree char *key = make_key (group, user);

  return g_strconcat (key, "\n", alert_id, NULL);
}

static gboolean
forget_just_ended (TcBoard *self, const char *key)
{
  GList *link = g_queue_find_custom (&self->just_ended, key, (GCompareFunc) strcmp);

  if (link == NULL)
    return FALSE;

  g_free (link->data);
  g_queue_delete_link (&self->just_ended, link);
  return TRUE;
}

static gboolean
is_same_spot (const McpttPosition *a, const McpttPosition *b)
{
  return a->latitude == b->latitude && a->longitude == b->longitude;
}

static void
set_address (TcAddress *address, const TcEvent *event)
{
  tc_text_set (&address->street, event->street);
  address->street_m = (guint) CLAMP (event->street_m, 0, G_MAXINT);
  tc_text_set (&address->number, event->number);
  tc_text_set (&address->locality, event->locality);
}

void
tc_board_take_position (TcIncident *incident, const TcEvent *event)
{
  TcIncidentState *state = tc_incident_edit (incident);
  gint64 sent = tc_event_get_true_time (event);

  if (state->position.fix == MCPTT_FIX_KNOWN)
    {
      if (event->position.fix != MCPTT_FIX_KNOWN)
        return;

      if (state->trail == NULL)
        state->trail = g_array_new (FALSE, FALSE, sizeof (McpttPosition));

      if (!is_same_spot (&state->position, &event->position))
        {
          g_array_append_val (state->trail, state->position);
          set_address (&state->address, &(TcEvent){ 0 });
        }
      if (state->trail->len > MAX_TRAIL)
        g_array_remove_index (state->trail, 0);
    }

  state->position = event->position;
  state->position.time = tc_fix_date_if_possible (&event->position, sent);
  state->position_received = sent;
  state->older_fix_time = 0;
  state->position_via = event->via;
  state->steady.fix = tc_clock_from_wall (tc_fix_time (&event->position, sent));
}

/* Extras that a repeat lacks stay as they were. */
static void
take_details (TcIncident *incident, const TcEvent *event)
{
  TcIncidentState *state = tc_incident_edit (incident);
  gboolean is_off_network = event->via == TC_VIA_OFF_NETWORK;

  /* What anybody could have multicast does not replace the server's word. */
  if (event->org != NULL && !(is_off_network && state->on_network))
    tc_text_set (&state->org, event->org);
  if (event->alias != NULL)
    tc_text_set (&state->alias, event->alias);
  if (event->info != NULL)
    tc_text_set (&state->info, event->info);
  /* A group's call is taken from the group's state, with which it ends. */
  if (state->kind != MCPTT_ALERT_GROUP)
    state->call = MAX (state->call, event->in_call);

  if (is_off_network)
    state->off_network = TC_OFF_NETWORK_HEARD;
  else
    {
      state->on_network = TRUE;
      state->unconfirmed_since = 0;
      tc_text_set (&state->alert_id, event->alert_id);
    }

  state->press_seq = state->rung_seq = event->seq;
  tc_text_set (&state->room.heard_by, event->desk);
  state->via = event->via;
  state->last_time = tc_event_get_true_time (event);
  state->late = state->last_time != event->time;
  state->withdrawn = FALSE;
  tc_board_take_position (incident, event);
}

static void
take_names (TcBoard *self, TcIncidentState *state)
{
  if (!state->name_is_recorded)
    tc_text_set (&state->name, tc_account_get_user_name (self->account, state->user, state->group));
  if (!state->group_name_is_recorded)
    tc_text_set (&state->group_name, tc_account_get_group_name (self->account, state->group));
}

void
tc_board_rename_incidents (TcBoard *self)
{
  GHashTableIter iter;
  gpointer incident;

  g_hash_table_iter_init (&iter, self->incidents_by_id);
  while (g_hash_table_iter_next (&iter, NULL, &incident))
    {
      take_names (self, tc_incident_edit (incident));
      tc_incident_changed (incident);
    }
}

static void
count_active (TcBoard *self, const TcIncidentState *state, int step)
{
  guint *in_group = mcptt_uri_lookup (self->counts, state->group);

  *(state->lacks_alert ? &self->state.calling : &self->state.active) += (guint) step;
  if (state->group == NULL)
    return;

  if (in_group == NULL)
    {
      in_group = g_new0 (guint, 1);
      g_hash_table_insert (self->counts, mcptt_uri_key (state->group), in_group);
    }

  *in_group += (guint) step;
  if (*in_group == 0)
    {
      g_autofree char *key = mcptt_uri_key (state->group);

      g_hash_table_remove (self->counts, key);
    }
}

guint
tc_board_count_in_group (TcBoard *self, const char *group)
{
  const guint *count = mcptt_uri_lookup (self->counts, group);

  return count != NULL ? *count : 0;
}

void
tc_board_admit (TcBoard *self, TcIncident *incident)
{
  TcIncidentState *state = tc_incident_edit (incident);
  gboolean is_active = state->stage == TC_INCIDENT_ACTIVE;

  take_names (self, state);
  if (is_active && state->identified)
    g_hash_table_replace (self->active_by_key, state->key, incident);
  if (is_active && state->identified && !state->lacks_alert)
    forget_just_ended (self, state->key);
  if (is_active && state->kind == MCPTT_ALERT_GROUP && state->call != MCPTT_PRIORITY_NORMAL)
    g_hash_table_add (self->in_calls, incident);

  if (is_active)
    count_active (self, state, 1);
  tc_board_list (self, incident);
}

/* Whether later events about the same user are to find the incident that @event opens. */
static gboolean
names_user (const TcEvent *event)
{
  if (event->kind == TC_EVENT_GROUP_STATE)
    return event->by != NULL && event->in_call != MCPTT_PRIORITY_NORMAL;

  return event->kind == TC_EVENT_ALERT && event->user != NULL
         && (event->group != NULL || event->alert_kind != MCPTT_ALERT_GROUP);
}

void
tc_board_open_incident (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  gboolean lacks_alert = event->kind == TC_EVENT_GROUP_STATE;
  const char *user = lacks_alert ? event->by : event->user;
  const char *name = lacks_alert ? event->by_name : event->name;
  gint64 raised = tc_event_get_true_time (event);
  TcIncidentState *state;

  change->kind = lacks_alert ? TC_CHANGE_GROUP_RINGS : TC_CHANGE_NEW_ALERT;
  change->incident = tc_incident_new ();

  state = tc_incident_edit (change->incident);
  *state = (TcIncidentState){
    .id = event->seq,
    .identified = names_user (event),
    .key = names_user (event) ? make_key (event->group, user) : NULL,
    .kind = lacks_alert ? MCPTT_ALERT_GROUP : event->alert_kind,
    .lacks_alert = lacks_alert,
    .group = g_strdup (event->group),
    .user = g_strdup (user),
    .name = g_strdup (name),
    .group_name = g_strdup (event->group_name),
    .name_is_recorded = name != NULL,
    .group_name_is_recorded = event->group_name != NULL,
    .problem = g_strdup (event->text),
    .raised_time = raised,
    .received_time = event->time,
    .ringing_time = event->time,
    .steady = { tc_clock_from_wall (raised), tc_clock_from_wall (event->time) },
  };
  if (lacks_alert)
    state->call =
        event->in_call != MCPTT_PRIORITY_NORMAL ? event->in_call : MCPTT_PRIORITY_EMERGENCY;

  take_details (change->incident, event);
  tc_board_admit (self, change->incident);
}

void
tc_board_ring_again (TcBoard *self, TcIncident *incident, const TcEvent *event)
{
  TcIncidentState *state = tc_incident_edit (incident);

  tc_board_set_acknowledged (self, incident, 0, NULL);
  state->ringing_time = event->time;
  state->steady.ringing = tc_clock_from_wall (event->time);
}

/* The user who was only in a call has now raised an alert too. */
static void
add_alert (TcBoard *self, TcIncidentState *state)
{
  state->lacks_alert = FALSE;
  self->state.calling--;
  self->state.active++;
  forget_just_ended (self, state->key);
}

/* The server tells of an alert again at each sign-on. If that reopened what a room has closed, each
 * desk would have an incident of its own for it. A new press has a new ID. */
static gboolean
is_closed_press (TcBoard *self, const TcEvent *event)
{
  g_autofree char *key =
      self->closed_presses.length > 0 && event->alert_id != NULL && names_user (event)
          ? make_press_key (event->group, event->user, event->alert_id)
          : NULL;

  return key != NULL
         && g_queue_find_custom (&self->closed_presses, key, (GCompareFunc) strcmp) != NULL;
}

void
tc_board_apply_alert (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident =
      names_user (event) ? tc_board_find_active (self, event->group, event->user) : NULL;
  TcIncidentState *state;
  TcRecurrence recurrence;

  if (incident == NULL)
    {
      if (is_closed_press (self, event))
        change->kind = TC_CHANGE_STILL_HELD;
      else
        tc_board_open_incident (self, change);
      return;
    }

  change->incident = g_object_ref (incident);
  state = tc_incident_edit (incident);
  recurrence = tc_incident_classify (incident, event);

  if (recurrence == TC_RECURRENCE_COPY)
    change->kind = state->unconfirmed_since != 0 ? TC_CHANGE_CONFIRMED : TC_CHANGE_NONE;
  else
    {
      change->kind = recurrence == TC_RECURRENCE_TWIN ? TC_CHANGE_UPDATED : TC_CHANGE_REPEAT;
      if (state->lacks_alert)
        add_alert (self, state);
      else
        state->repeats += change->kind == TC_CHANGE_REPEAT;

      take_details (incident, event);
      if (state->acknowledged_time != 0)
        tc_board_ring_again (self, incident, event);
    }

  state->press_seq = event->seq;
  if (event->desk == NULL)
    g_clear_pointer (&state->room.heard_by, g_free);
  if (event->via != TC_VIA_OFF_NETWORK && event->desk == NULL)
    state->unconfirmed_since = 0;
}

/* A new position, or the expiry of TFE1. Neither opens an incident, ends one or rings. */
void
tc_board_apply_contact (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_active (self, event->group, event->user);
  TcIncidentState *state = incident != NULL ? tc_incident_edit (incident) : NULL;

  /* A user with no alert can be located too. */
  if (state == NULL)
    {
      change->kind = event->group == NULL ? TC_CHANGE_PLAIN : TC_CHANGE_NONE;
      return;
    }

  change->incident = g_object_ref (incident);
  if (event->kind == TC_EVENT_POSITION)
    {
      gint64 date = tc_fix_date_if_possible (&event->position, event->time);

      /* The answer may be a stored fix, older than the alert's. */
      if (date != 0 && date < MIN (state->position.time, state->position_received))
        {
          change->kind = TC_CHANGE_OLDER_POSITION;
          state->older_fix_time = date;
        }
      else
        {
          change->kind = TC_CHANGE_UPDATED;
          change->is_same_fix = date != 0 && date == state->position.time
                                && is_same_spot (&state->position, &event->position);
          tc_board_take_position (incident, event);
        }
    }
  else
    state->off_network = state->on_network ? TC_OFF_NETWORK_NOT_HEARD : TC_OFF_NETWORK_LOST;
}

/* The caller may have moved on while the map was being read. */
void
tc_board_apply_street (TcBoard *self, TcChange *change)
{
  TcIncident *incident = tc_board_find_incident (self, change->event->incident);

  if (incident == NULL
      || !is_same_spot (&tc_incident_get_state (incident)->position, &change->event->position))
    {
      change->kind = TC_CHANGE_NONE;
      return;
    }

  change->incident = g_object_ref (incident);
  set_address (&tc_incident_edit (incident)->address, change->event);
}

/* A cancel can be made under duress, so an end that is not this desk's own never passes unseen. */
void
tc_board_end_incident (TcBoard *self, TcIncident *incident, TcIncidentStage stage, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncidentState *state = tc_incident_edit (incident);
  const char *name =
      event->by != NULL ? tc_event_get_actor_name (event, self->account) : event->dispatcher;
  gboolean is_requested = mcptt_uri_equal (event->by, state->cancel.by);
  gboolean is_acknowledged;

  if (is_requested)
    tc_board_acknowledge_by_cancel (self, incident);

  is_acknowledged = state->acknowledged_time != 0;
  if (is_acknowledged)
    tc_board_unlist (self, incident);

  state->stage = stage;
  state->ended_time = MAX (tc_event_get_true_time (event), MIN (state->raised_time, event->time));
  state->steady.ended = tc_clock_from_wall (state->ended_time);
  state->unconfirmed_since = 0;
  state->untouched = FALSE;
  state->awaits_outcome = self->rules >= TC_RULES_AWAIT_OUTCOMES && stage == TC_INCIDENT_CANCELLED
                          && !mcptt_uri_equal (event->by, self->account->mcptt_id) && !is_requested;
  tc_text_set (&state->ended_by_id, event->by);
  tc_text_set (&state->ended_by, name != NULL ? name : event->by);
  count_active (self, state, -1);
  g_hash_table_remove (self->in_calls, incident);

  if (state->identified)
    g_hash_table_remove (self->active_by_key, state->key);
  if (stage == TC_INCIDENT_CLOSED && event->room_time != 0 && state->identified
      && state->alert_id != NULL)
    remember (&self->closed_presses, make_press_key (state->group, state->user, state->alert_id));

  if (is_acknowledged)
    tc_board_list (self, incident);
  change->chimes |= is_acknowledged && state->awaits_outcome;
}

void
tc_board_apply_alert_ended (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_active (self, event->group, event->user);
  char *key;

  if (incident != NULL && tc_incident_get_state (incident)->lacks_alert)
    incident = NULL;

  /* A receipt is for the incident that was cancelled, and for no later one. */
  if ((event->group == NULL && event->alert_kind != MCPTT_ALERT_PRIVATE) || event->user == NULL
      || (incident != NULL && event->incident != 0
          && event->incident != tc_incident_get_state (incident)->id))
    {
      change->kind = TC_CHANGE_NONE;
      return;
    }

  /* Anybody can multicast, so that never ends what the server holds. */
  if (incident != NULL && event->via == TC_VIA_OFF_NETWORK
      && tc_incident_get_state (incident)->on_network)
    {
      change->kind = TC_CHANGE_STILL_HELD;
      change->incident = g_object_ref (incident);
      tc_incident_edit (incident)->off_network = TC_OFF_NETWORK_NOT_HEARD;
      return;
    }

  key = make_key (event->group, event->user);
  if (incident != NULL)
    {
      change->incident = g_object_ref (incident);
      tc_board_end_incident (self, incident, TC_INCIDENT_CANCELLED, change);
    }
  else
    change->kind = forget_just_ended (self, key) ? TC_CHANGE_NONE : TC_CHANGE_UNSEEN_END;

  remember (&self->just_ended, key);
}

/* The server makes a group for each ad hoc alert, so the group alone can say which is meant. */
static TcIncident *
find_ad_hoc (TcBoard *self, const TcEvent *event)
{
  TcIncident *found = tc_board_find_active (self, event->group, event->user);
  GHashTableIter iter;
  gpointer incident;

  if (found != NULL)
    return tc_incident_get_state (found)->kind == MCPTT_ALERT_AD_HOC ? found : NULL;

  g_hash_table_iter_init (&iter, self->active_by_key);
  while (g_hash_table_iter_next (&iter, NULL, &incident))
    if (tc_incident_get_state (incident)->kind == MCPTT_ALERT_AD_HOC
        && mcptt_uri_equal (tc_incident_get_state (incident)->group, event->group)
        && (found == NULL || tc_incident_comes_before (incident, found)))
      found = incident;

  return found;
}

/* The emergency may well go on, so the incident stays until it is closed. */
void
tc_board_apply_withdrawal (TcBoard *self, TcChange *change)
{
  TcIncident *incident = find_ad_hoc (self, change->event);

  if (incident == NULL || tc_incident_get_state (incident)->withdrawn)
    {
      change->kind = TC_CHANGE_NONE;
      return;
    }

  change->incident = g_object_ref (incident);
  tc_incident_edit (incident)->withdrawn = TRUE;
}

void
tc_board_expect_end (TcBoard *self, const char *group, const char *user)
{
  g_autofree char *key = make_key (group, user);

  forget_just_ended (self, key);
}

TcIncident *
tc_board_find_active (TcBoard *self, const char *group, const char *user)
{
  g_autofree char *key = user != NULL ? make_key (group, user) : NULL;

  return key != NULL ? g_hash_table_lookup (self->active_by_key, key) : NULL;
}

TcIncident *
tc_board_find_incident (TcBoard *self, gint64 id)
{
  return g_hash_table_lookup (self->incidents_by_id, &id);
}
