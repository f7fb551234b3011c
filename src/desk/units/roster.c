/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/units/roster.h"

#include "base/clock.h"
#include "base/text.h"
#include "mcptt/uri.h"

struct _TcRoster
{
  GObject parent_instance;

  const TcAccount *account;
  guint revision; /* of the documents that it was listed from */
  GListStore *units;
  GHashTable *by_key;
};

G_DEFINE_FINAL_TYPE (TcRoster, tc_roster, G_TYPE_OBJECT)

static guint moved_signal;
static guint located_signal;

/* A unit that stays on the roster keeps what has been heard of it. */
static TcUnitState *
ensure_unit (TcRoster *self, GHashTable *before, const char *key)
{
  TcUnit *unit = g_hash_table_lookup (self->by_key, key);
  TcUnitState *state;

  if (unit != NULL)
    return tc_unit_edit (unit);

  unit = g_hash_table_lookup (before, key);
  unit = unit != NULL ? g_object_ref (unit) : tc_unit_new (key);
  state = tc_unit_edit (unit);
  g_hash_table_insert (self->by_key, state->id, unit);

  g_ptr_array_set_size (state->groups, 0);
  g_clear_pointer (&state->group_names, g_free);
  g_clear_pointer (&state->phone, g_free);
  state->is_dispatcher = FALSE;
  tc_text_set (&state->name, tc_account_get_user_name (self->account, key, NULL));
  return state;
}

static void
add_members (TcRoster *self, GHashTable *before, const McpttGroup *group)
{
  const char *title = tc_account_get_group_title (self->account, group->id);
  g_autofree char *own_key = mcptt_uri_key (self->account->mcptt_id);
  GHashTableIter iter;
  gpointer key;

  g_hash_table_iter_init (&iter, group->members);
  while (g_hash_table_iter_next (&iter, &key, NULL))
    if (!g_str_equal (key, own_key))
      {
        TcUnitState *state = ensure_unit (self, before, key);
        g_autofree char *earlier = state->group_names;

        if (state->phone == NULL)
          state->phone = g_strdup (mcptt_group_get_member (group, key).phone);
        state->is_dispatcher |= mcptt_group_get_member (group, key).is_dispatcher;
        g_ptr_array_add (state->groups, g_strdup (group->id));
        state->group_names =
            earlier != NULL ? g_strjoin (", ", earlier, title, NULL) : g_strdup (title);
      }
}

static int
compare_keys (gconstpointer a, gconstpointer b, gpointer keys)
{
  return strcmp (g_hash_table_lookup (keys, *(gpointer *) a),
                 g_hash_table_lookup (keys, *(gpointer *) b));
}

/* As file names are sorted, so that Unit 9 comes before Unit 10. */
static void
sort_units (TcRoster *self)
{
  g_autoptr (GHashTable) keys = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  g_autoptr (GPtrArray) units = g_ptr_array_new ();
  GHashTableIter iter;
  gpointer unit;

  g_hash_table_iter_init (&iter, self->by_key);
  while (g_hash_table_iter_next (&iter, NULL, &unit))
    {
      g_hash_table_insert (keys, unit,
                           g_utf8_collate_key_for_filename (tc_unit_get_title (unit), -1));
      g_ptr_array_add (units, unit);
      tc_unit_changed (unit);
    }

  g_ptr_array_sort_with_data (units, compare_keys, keys);
  g_list_store_splice (self->units, 0, g_list_model_get_n_items (G_LIST_MODEL (self->units)),
                       units->pdata, units->len);
}

static GHashTable *
new_table (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_object_unref);
}

static void
list_units (TcRoster *self)
{
  const GPtrArray *groups = self->account->profile->groups;
  g_autoptr (GHashTable) before = self->by_key;

  self->revision = self->account->revision;
  self->by_key = new_table ();
  for (guint i = 0; i < groups->len; i++)
    {
      const McpttGroup *group = mcptt_uri_lookup (self->account->groups, groups->pdata[i]);

      if (group != NULL)
        add_members (self, before, group);
    }

  sort_units (self);
  g_signal_emit (self, moved_signal, 0);
}

void
tc_roster_follow_documents (TcRoster *self)
{
  if (self->revision != self->account->revision)
    list_units (self);
}

static void
hear (TcRoster *self, const char *user, const McpttPosition *position, gint64 time)
{
  TcUnit *unit = tc_roster_find (self, user);
  TcUnitState *state = unit != NULL ? tc_unit_edit (unit) : NULL;
  gint64 fix;

  if (state == NULL)
    return;

  fix = tc_clock_from_wall (tc_fix_time (position, time));
  if (state->heard_time == 0 || tc_clock_from_wall (time) >= state->steady.heard)
    {
      state->heard_time = time;
      state->steady.heard = tc_clock_from_wall (time);
    }

  /* An answer may be a stored fix, older than the one that we have. Dates are in whole seconds. */
  if (position->fix == MCPTT_FIX_KNOWN
      && (state->position.fix != MCPTT_FIX_KNOWN || fix >= state->steady.fix - G_TIME_SPAN_SECOND))
    {
      state->position = *position;
      state->position.time = tc_fix_date_if_possible (position, time);
      state->point = tc_world_from_degrees (position->latitude, position->longitude);
      state->position_received = time;
      state->steady.fix = fix;
      g_signal_emit (self, moved_signal, 0);
    }

  tc_unit_changed (unit);
}

void
tc_roster_follow_event (TcRoster *self, const TcEvent *event)
{
  gint64 time = tc_event_get_true_time (event);

  /* Anybody can multicast under any name. */
  if (event->via == TC_VIA_OFF_NETWORK)
    return;

  if (event->kind == TC_EVENT_ALERT || event->kind == TC_EVENT_POSITION)
    hear (self, event->user, &event->position, time);
  else if (event->kind == TC_EVENT_ALERT_ENDED || event->kind == TC_EVENT_GROUP_STATE
           || event->kind == TC_EVENT_SPEECH)
    hear (self, event->by, &event->position, time);
}

void
tc_roster_take_report (TcRoster *self, const char *user, const McpttPosition *position)
{
  hear (self, user, position, g_get_real_time ());
  g_signal_emit (self, located_signal, 0, user, position);
}

void
tc_roster_follow_locate (TcRoster *self, const char *user, McpttOutcome outcome, const char *reason)
{
  TcUnit *unit = tc_roster_find (self, user);

  if (unit == NULL)
    return;

  tc_unit_edit (unit)->locate_outcome = outcome;
  tc_text_set (&tc_unit_edit (unit)->locate_reason, reason);
  tc_unit_changed (unit);
}

GListModel *
tc_roster_get_units (TcRoster *self)
{
  return G_LIST_MODEL (self->units);
}

TcUnit *
tc_roster_find (TcRoster *self, const char *user)
{
  return mcptt_uri_lookup (self->by_key, user);
}

static gboolean
is_better (const TcNearUnit *a, const TcNearUnit *b)
{
  gboolean is_stale = tc_unit_is_fix_stale (a->unit);

  return is_stale != tc_unit_is_fix_stale (b->unit) ? !is_stale : a->metres < b->metres;
}

static void
add_ended_callers (TcRoster *self, GHashTable *units, GListModel *incidents, guint from, guint to)
{
  for (guint i = from; i < to; i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage != TC_INCIDENT_ACTIVE)
        g_hash_table_add (units, tc_roster_find (self, state->user));
    }
}

/* Those that still ring are at the start of the board, and the others at its end. */
GHashTable *
tc_roster_find_ended_callers (TcRoster *self, TcBoard *board)
{
  const TcBoardState *state = tc_board_get_state (board);
  GListModel *incidents = tc_board_get_incidents (board);
  guint count = g_list_model_get_n_items (incidents);
  GHashTable *units = g_hash_table_new (NULL, NULL);

  add_ended_callers (self, units, incidents, 0, MIN (state->unacknowledged, TC_MAX_RINGING_SOUGHT));
  add_ended_callers (self, units, incidents, count - state->ended, count);
  return units;
}

GArray *
tc_roster_list_nearest (TcRoster *self, TcBoard *board, TcIncident *incident, guint limit)
{
  const TcIncidentState *caller = tc_incident_get_state (incident);
  TcUnit *own = tc_roster_find (self, caller->user);
  GArray *nearest = g_array_new (FALSE, FALSE, sizeof (TcNearUnit));
  g_autoptr (GHashTable) ended = tc_roster_find_ended_callers (self, board);
  GHashTableIter iter;
  gpointer unit;

  g_hash_table_iter_init (&iter, self->by_key);
  while (caller->position.fix == MCPTT_FIX_KNOWN && g_hash_table_iter_next (&iter, NULL, &unit))
    {
      const McpttPosition *position = &tc_unit_get_state (unit)->position;
      TcNearUnit near = { unit };
      guint place = nearest->len;

      if (position->fix != MCPTT_FIX_KNOWN || unit == own || tc_unit_get_state (unit)->is_dispatcher
          || g_hash_table_contains (ended, unit))
        continue;

      near.metres = mcptt_position_distance (&caller->position, position);
      while (place > 0 && is_better (&near, &g_array_index (nearest, TcNearUnit, place - 1)))
        place--;
      if (place < limit && !tc_unit_is_in_danger (unit, board))
        g_array_insert_val (nearest, place, near);
      g_array_set_size (nearest, MIN (nearest->len, limit));
    }

  return nearest;
}

TcRoster *
tc_roster_new (const TcAccount *account)
{
  TcRoster *self = g_object_new (TC_TYPE_ROSTER, NULL);

  self->account = account;
  list_units (self);
  return self;
}

static void
tc_roster_finalize (GObject *object)
{
  g_object_unref (TC_ROSTER (object)->units);
  g_hash_table_unref (TC_ROSTER (object)->by_key);

  G_OBJECT_CLASS (tc_roster_parent_class)->finalize (object);
}

static void
tc_roster_class_init (TcRosterClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_roster_finalize;

  moved_signal = g_signal_new ("moved", TC_TYPE_ROSTER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
  located_signal = g_signal_new ("located", TC_TYPE_ROSTER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_POINTER);
}

static void
tc_roster_init (TcRoster *self)
{
  self->units = g_list_store_new (TC_TYPE_UNIT);
  self->by_key = new_table ();
}
