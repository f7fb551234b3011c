/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "desk/journal-file.h"
#include "mcptt/uri.h"

#define MAX_ACTIVITY 200
#define MAX_TRAIL 50
#define MAX_JUST_ENDED 256

struct _TcBoard
{
  GObject parent_instance;

  const TcAccount *account;
  TcBoardState state;
  gboolean running;
  gint64 last_event_time;

  GListStore *incidents;
  GHashTable *incidents_by_id;
  GHashTable *active_by_key;
  GQueue just_ended; /* keys: a receipt and a notification report one end twice */

  GListStore *groups;
  GHashTable *groups_by_key;
  GListStore *activity;
};

G_DEFINE_FINAL_TYPE (TcBoard, tc_board, G_TYPE_OBJECT)

static guint changed_signal;

static char *
make_key (const char *group, const char *user)
{
  g_autofree char *group_key = mcptt_uri_key (group);
  g_autofree char *user_key = mcptt_uri_key (user);

  return g_strconcat (group_key, "\n", user_key, NULL);
}

/* By number, not by time: the wall clock can step back. */
static gboolean
comes_before (const TcIncidentState *a, const TcIncidentState *b)
{
  if ((a->acknowledged_time != 0) != (b->acknowledged_time != 0))
    return a->acknowledged_time == 0;

  return a->id < b->id;
}

guint
tc_board_get_position (TcBoard *self, TcIncident *incident)
{
  guint low = 0;
  guint high = g_list_model_get_n_items (G_LIST_MODEL (self->incidents));

  while (low < high)
    {
      guint middle = low + (high - low) / 2;
      g_autoptr (TcIncident) other = g_list_model_get_item (G_LIST_MODEL (self->incidents), middle);

      if (comes_before (tc_incident_get_state (other), tc_incident_get_state (incident)))
        low = middle + 1;
      else
        high = middle;
    }

  return low;
}

static void
list_incident (TcBoard *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  self->state.unacknowledged += state->acknowledged_time == 0;
  g_hash_table_insert (self->incidents_by_id, (gpointer) &state->id, incident);
  g_list_store_insert (self->incidents, tc_board_get_position (self, incident), incident);
}

static void
unlist_incident (TcBoard *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  self->state.unacknowledged -= state->acknowledged_time == 0;
  g_hash_table_remove (self->incidents_by_id, &state->id);
  g_list_store_remove (self->incidents, tc_board_get_position (self, incident));
}

/* An incident leaves the board once it is both over and acknowledged. */
static void
set_acknowledged (TcBoard *self, TcIncident *incident, gint64 time, const char *dispatcher)
{
  TcIncidentState *state = tc_incident_edit (incident);

  unlist_incident (self, incident);
  state->acknowledged_time = time;
  tc_text_set (&state->acknowledged_by, dispatcher);
  if (time == 0 || state->stage == TC_INCIDENT_ACTIVE)
    list_incident (self, incident);
}

static TcGroup *
ensure_group (TcBoard *self, const char *id)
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

/* Extras that a repeat lacks stay as they were. */
static void
take_details (TcIncidentState *state, const TcEvent *event)
{
  if (event->org != NULL)
    tc_text_set (&state->org, event->org);
  if (event->alias != NULL)
    tc_text_set (&state->alias, event->alias);
  tc_text_set (&state->alert_id, event->alert_id);
  state->last_time = event->time;

  if (state->position.fix == MCPTT_FIX_KNOWN)
    {
      if (event->position.fix != MCPTT_FIX_KNOWN)
        return;

      if (state->trail == NULL)
        state->trail = g_array_new (FALSE, FALSE, sizeof (McpttPosition));
      if (state->trail->len == MAX_TRAIL)
        g_array_remove_index (state->trail, 0);
      g_array_append_val (state->trail, state->position);
    }

  state->position = event->position;
  state->position_received = event->time;
}

static void
open_incident (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncidentState *state;

  change->kind = TC_CHANGE_NEW_ALERT;
  change->incident = g_object_new (TC_TYPE_INCIDENT, NULL);

  state = tc_incident_edit (change->incident);
  *state = (TcIncidentState){
    .id = event->seq,
    .identified = event->kind == TC_EVENT_ALERT && event->group != NULL && event->user != NULL,
    .group = g_strdup (event->group),
    .user = g_strdup (event->user),
    .name = g_strdup (tc_account_get_user_name (self->account, event->user, event->group)),
    .group_name = g_strdup (tc_account_get_group_name (self->account, event->group)),
    .problem = g_strdup (event->text),
    .raised_time = event->time,
  };
  take_details (state, event);

  if (state->identified)
    {
      char *key = make_key (event->group, event->user);

      forget_just_ended (self, key);
      g_hash_table_insert (self->active_by_key, key, change->incident);
    }

  self->state.active++;
  list_incident (self, change->incident);
}

static void
apply_alert (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident =
      event->kind == TC_EVENT_ALERT ? tc_board_find_active (self, event->group, event->user) : NULL;
  TcIncidentState *state;

  if (incident == NULL)
    {
      open_incident (self, change);
      return;
    }

  change->incident = g_object_ref (incident);
  state = tc_incident_edit (incident);

  if (event->alert_id != NULL && g_strcmp0 (event->alert_id, state->alert_id) == 0)
    change->kind = state->unconfirmed_since != 0 ? TC_CHANGE_CONFIRMED : TC_CHANGE_NONE;
  else
    {
      change->kind = TC_CHANGE_REPEAT;
      state->repeats++;
      take_details (state, event);
      if (state->acknowledged_time != 0)
        set_acknowledged (self, incident, 0, NULL);
    }

  state->unconfirmed_since = 0;
}

static void
end_incident (TcBoard *self, TcIncident *incident, TcIncidentStage stage, const TcEvent *event)
{
  TcIncidentState *state = tc_incident_edit (incident);
  const char *name = event->by != NULL
                         ? tc_account_get_user_name (self->account, event->by, event->group)
                         : event->dispatcher;

  state->stage = stage;
  state->ended_time = event->time;
  state->unconfirmed_since = 0;
  tc_text_set (&state->ended_by, name != NULL ? name : event->by);
  self->state.active--;

  if (state->identified)
    {
      g_autofree char *key = make_key (state->group, state->user);

      g_hash_table_remove (self->active_by_key, key);
    }

  if (state->acknowledged_time != 0)
    unlist_incident (self, incident);
}

static void
apply_alert_ended (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_active (self, event->group, event->user);
  char *key;

  /* A receipt is for the incident that was cancelled, and for no later one. */
  if (event->group == NULL || event->user == NULL
      || (incident != NULL && event->incident != 0
          && event->incident != tc_incident_get_state (incident)->id))
    {
      change->kind = TC_CHANGE_NONE;
      return;
    }

  key = make_key (event->group, event->user);
  if (incident != NULL)
    {
      change->incident = g_object_ref (incident);
      end_incident (self, incident, TC_INCIDENT_CANCELLED, event);
    }
  else
    change->kind = forget_just_ended (self, key) ? TC_CHANGE_NONE : TC_CHANGE_UNSEEN_END;

  g_queue_push_head (&self->just_ended, key);
  if (self->just_ended.length > MAX_JUST_ENDED)
    g_free (g_queue_pop_tail (&self->just_ended));
}

static void
apply_dispatcher_action (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = tc_board_find_incident (self, event->incident);
  const TcIncidentState *state = incident != NULL ? tc_incident_get_state (incident) : NULL;

  if (state == NULL || (event->kind == TC_EVENT_ACKNOWLEDGED && state->acknowledged_time != 0))
    {
      change->kind = TC_CHANGE_NONE;
      return;
    }

  change->incident = g_object_ref (incident);
  if (event->kind == TC_EVENT_CLOSED && state->stage == TC_INCIDENT_ACTIVE)
    end_incident (self, incident, TC_INCIDENT_CLOSED, event);

  /* Whoever closes an alert has seen it. */
  if (state->acknowledged_time == 0)
    set_acknowledged (self, incident, event->time, event->dispatcher);
}

static void
apply_group_state (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  TcGroupState *state;

  change->group = ensure_group (self, event->group);
  state = tc_group_edit (change->group);

  /* A further user in the same emergency is news too (12.1.1.3 step 3). */
  if (!mcptt_group_state_apply (&state->protocol, event->emergency, event->imminent_peril)
      && event->emergency != MCPTT_FLAG_TRUE && event->imminent_peril != MCPTT_FLAG_TRUE)
    change->kind = TC_CHANGE_NONE;

  state->unconfirmed_since = 0;
  if (event->emergency == MCPTT_FLAG_FALSE)
    state->end_outcome = MCPTT_OUTCOME_NONE;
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
      tc_incident_edit (incident)->cancel_outcome = outcome;
      tc_text_set (&tc_incident_edit (incident)->cancel_reason, reason);
    }
  else if (mcptt_uri_equal (event->user, self->account->mcptt_id))
    {
      self->state.own_outcome = outcome;
      tc_text_set (&self->state.own_reason, reason);
    }

  if (group != NULL && event->emergency == MCPTT_FLAG_FALSE
      && mcptt_group_state_in_emergency (&tc_group_get_state (group)->protocol))
    {
      change->group = group;
      tc_group_edit (group)->end_outcome = outcome;
      tc_text_set (&tc_group_edit (group)->end_reason, reason);
    }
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

  for (guint i = 0; i < self->state.own_groups->len; i++)
    {
      g_autofree char *key = make_key (self->state.own_groups->pdata[i], self->account->mcptt_id);

      forget_just_ended (self, key);
    }
}

/* Whatever stands on the @deaf_groups (NULL for all) may end from now on without our hearing it. */
static void
go_deaf (TcBoard *self, gint64 since, const GPtrArray *deaf_groups)
{
  GHashTableIter iter;
  gpointer item;

  if (self->state.deaf_since == 0)
    self->state.deaf_since = since;

  g_hash_table_iter_init (&iter, self->active_by_key);
  while (g_hash_table_iter_next (&iter, NULL, &item))
    {
      TcIncidentState *state = tc_incident_edit (item);

      if (state->unconfirmed_since == 0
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

static void
apply_link (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;
  g_autoptr (GPtrArray) deaf_groups =
      event->link == TC_LINK_DEGRADED ? split_groups (event->groups) : NULL;

  if (event->link == TC_LINK_READY)
    {
      change->deaf_since = self->state.deaf_since;
      self->state.deaf_since = 0;
    }
  else if (event->link != TC_LINK_CONNECTING || self->state.link != TC_LINK_CONNECTING)
    go_deaf (self, event->time, deaf_groups);

  self->state.link = event->link;
  tc_text_set (&self->state.link_reason, event->text);
}

static void
fail_if_pending (McpttOutcome *outcome, char **reason)
{
  if (*outcome != MCPTT_OUTCOME_PENDING)
    return;

  *outcome = MCPTT_OUTCOME_FAILED;
  tc_text_set (reason, _("The desk closed before the server answered."));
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
    fail_if_pending (&tc_incident_edit (item)->cancel_outcome,
                     &tc_incident_edit (item)->cancel_reason);
  g_hash_table_iter_init (&iter, self->groups_by_key);
  while (g_hash_table_iter_next (&iter, NULL, &item))
    fail_if_pending (&tc_group_edit (item)->end_outcome, &tc_group_edit (item)->end_reason);
  fail_if_pending (&self->state.own_outcome, &self->state.own_reason);

  self->running = TRUE;
  self->state.link = TC_LINK_CONNECTING;
  self->state.strangers = 0;
  g_clear_pointer (&self->state.link_reason, g_free);
}

static void
fold (TcBoard *self, TcChange *change)
{
  const TcEvent *event = change->event;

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
      apply_alert (self, change);
      break;
    case TC_EVENT_ALERT_ENDED:
      apply_alert_ended (self, change);
      break;
    case TC_EVENT_ACKNOWLEDGED:
    case TC_EVENT_CLOSED:
      apply_dispatcher_action (self, change);
      break;
    case TC_EVENT_GROUP_STATE:
      if (event->group != NULL)
        apply_group_state (self, change);
      break;
    case TC_EVENT_REQUEST:
    case TC_EVENT_REQUEST_FINISHED:
      apply_request (self, change);
      break;
    case TC_EVENT_OWN_ALERT:
      apply_own_alert (self, event);
      break;
    case TC_EVENT_STRANGERS:
      self->state.strangers += event->count;
      break;
    case TC_EVENT_ALERT_AREA:
    case TC_EVENT_GROUP_AREA:
    case TC_EVENT_BAD_MESSAGE:
    case TC_EVENT_UNKNOWN:
      break;
    }

  self->last_event_time = event->time;
}

void
tc_board_apply (TcBoard *self, const TcEvent *event)
{
  TcChange change = { TC_CHANGE_PLAIN, event };
  g_autoptr (TcActivity) activity = NULL;

  fold (self, &change);

  activity = tc_activity_new (&change, self->account);
  if (activity != NULL)
    g_list_store_insert (self->activity, 0, activity);
  if (g_list_model_get_n_items (G_LIST_MODEL (self->activity)) > MAX_ACTIVITY)
    g_list_store_remove (self->activity, MAX_ACTIVITY);

  if (change.incident != NULL)
    tc_incident_changed (change.incident);
  if (change.group != NULL)
    tc_group_changed (change.group);
  g_signal_emit (self, changed_signal, 0, &change);
  g_clear_object (&change.incident);
}

void
tc_board_follow_link (TcBoard *self, TcLink *link)
{
  const GPtrArray *wanted = tc_link_get_groups (link);
  GHashTableIter iter;
  gpointer group;

  for (guint i = 0; i < wanted->len; i++)
    ensure_group (self, wanted->pdata[i]);

  g_hash_table_iter_init (&iter, self->groups_by_key);
  while (g_hash_table_iter_next (&iter, NULL, &group))
    {
      TcGroupState *state = tc_group_edit (group);
      TcHearing hearing =
          mcptt_uris_contain (wanted, state->id) ? TC_HEARING_DEAF : TC_HEARING_NOT_WANTED;

      if (tc_link_is_affiliated (link, state->id))
        hearing = TC_HEARING_LISTENING;
      if (hearing != state->hearing)
        {
          state->hearing = hearing;
          tc_group_changed (group);
        }
    }
}

TcBoard *
tc_board_new (const TcAccount *account)
{
  TcBoard *self = g_object_new (TC_TYPE_BOARD, NULL);

  self->account = account;
  for (guint i = 0; i < account->profile->groups->len; i++)
    ensure_group (self, account->profile->groups->pdata[i]);

  return self;
}

static void
on_replayed (const TcEvent *event, gpointer data)
{
  tc_board_apply (data, event);
}

TcBoard *
tc_board_load (const TcAccount *account, const char *path, GError **error)
{
  g_autoptr (TcBoard) self = tc_board_new (account);

  return tc_journal_file_replay (path, on_replayed, self, error) ? g_steal_pointer (&self) : NULL;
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

TcIncident *
tc_board_find_active (TcBoard *self, const char *group, const char *user)
{
  g_autofree char *key = group != NULL && user != NULL ? make_key (group, user) : NULL;

  return key != NULL ? g_hash_table_lookup (self->active_by_key, key) : NULL;
}

TcIncident *
tc_board_find_incident (TcBoard *self, gint64 id)
{
  return g_hash_table_lookup (self->incidents_by_id, &id);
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
  g_hash_table_unref (self->groups_by_key);
  g_queue_clear_full (&self->just_ended, g_free);
  g_object_unref (self->incidents);
  g_object_unref (self->groups);
  g_object_unref (self->activity);
  g_ptr_array_unref (self->state.own_groups);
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
  self->active_by_key = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->groups = g_list_store_new (TC_TYPE_GROUP);
  self->groups_by_key = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_object_unref);
  self->activity = g_list_store_new (TC_TYPE_ACTIVITY);
  self->state.mea = MCPTT_MEA_NO_ALERT;
  self->state.own_groups = g_ptr_array_new_with_free_func (g_free);
}
