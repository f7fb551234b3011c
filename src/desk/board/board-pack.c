/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/board-private.h"

static void
pack_incidents (TcBoard *self, TcPack *pack)
{
  GListModel *incidents = G_LIST_MODEL (self->incidents);

  for (guint i = 0, length = tc_pack_length (pack, g_list_model_get_n_items (incidents));
       i < length && !pack->failed; i++)
    {
      g_autoptr (TcIncident) incident =
          tc_pack_is_reading (pack) ? tc_incident_new () : g_list_model_get_item (incidents, i);

      tc_incident_pack (incident, pack);
      if (tc_pack_is_reading (pack) && !pack->failed)
        tc_board_admit (self, incident);
    }
}

static gboolean
is_at_rest (const TcGroupState *state)
{
  McpttGroupState rest;

  mcptt_group_state_init (&rest);
  return memcmp (&state->protocol, &rest, sizeof rest) == 0 && !state->in_call
         && state->end_outcome == MCPTT_OUTCOME_NONE;
}

/* Groups at rest are left out: which of them to list is for today's documents to say. */
static void
pack_groups (TcBoard *self, TcPack *pack)
{
  g_autoptr (GPtrArray) ids = g_ptr_array_new_with_free_func (g_free);
  GListModel *groups = G_LIST_MODEL (self->groups);

  for (guint i = 0; !tc_pack_is_reading (pack) && i < g_list_model_get_n_items (groups); i++)
    {
      g_autoptr (TcGroup) group = g_list_model_get_item (groups, i);

      if (!is_at_rest (tc_group_get_state (group)))
        g_ptr_array_add (ids, g_strdup (tc_group_get_state (group)->id));
    }

  tc_pack_strings (pack, ids);
  for (guint i = 0; i < ids->len; i++)
    tc_group_pack (tc_board_ensure_group (self, ids->pdata[i]), pack);
}

static void
pack_keys (GQueue *queue, TcPack *pack)
{
  g_autoptr (GPtrArray) keys = g_ptr_array_new ();

  for (GList *l = queue->head; l != NULL; l = l->next)
    g_ptr_array_add (keys, l->data);

  tc_pack_strings (pack, keys);
  for (guint i = 0; tc_pack_is_reading (pack) && i < keys->len; i++)
    g_queue_push_tail (queue, keys->pdata[i]);
}

static void
pack_activity (TcBoard *self, TcPack *pack)
{
  GListModel *lines = G_LIST_MODEL (self->activity);

  for (guint i = 0, length = tc_pack_length (pack, g_list_model_get_n_items (lines));
       i < length && !pack->failed; i++)
    {
      g_autoptr (TcActivity) line = tc_pack_is_reading (pack)
                                        ? g_object_new (TC_TYPE_ACTIVITY, NULL)
                                        : g_list_model_get_item (lines, i);

      tc_activity_pack (line, pack);
      if (tc_pack_is_reading (pack))
        g_list_store_append (self->activity, line);
    }
}

static void
pack_gaps (GArray *gaps, TcPack *pack)
{
  g_array_set_size (gaps, tc_pack_length (pack, gaps->len));
  for (guint i = 0; i < gaps->len; i++)
    {
      TcGap *gap = &g_array_index (gaps, TcGap, i);

      tc_pack_int64 (pack, &gap->from);
      tc_pack_int64 (pack, &gap->until);
      tc_pack_boolean (pack, &gap->dismissed);
    }
}

static int
compare_origins (gconstpointer a, gconstpointer b)
{
  return strcmp (*(const char *const *) a, *(const char *const *) b);
}

static void
pack_room (TcRoomProgress *room, TcPack *pack)
{
  gint64 *const numbers[] = { &room->first_seq,    &room->joined_row,     &room->last_row,
                              &room->numbered_seq, &room->highest_number, &room->first_clock,
                              &room->clock };
  g_autoptr (GPtrArray) origins = g_ptr_array_new_with_free_func (g_free);
  GHashTableIter iter;
  gpointer origin;

  tc_pack_string (pack, &room->journal);
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    tc_pack_int64 (pack, numbers[i]);

  g_hash_table_iter_init (&iter, room->origins);
  while (g_hash_table_iter_next (&iter, &origin, NULL))
    g_ptr_array_add (origins, g_strdup (origin));
  g_ptr_array_sort (origins, compare_origins);

  tc_pack_strings (pack, origins);
  for (guint i = 0; i < origins->len; i++)
    {
      if (tc_pack_is_reading (pack))
        g_hash_table_insert (room->origins, g_strdup (origins->pdata[i]), g_new0 (gint64, 1));
      tc_pack_int64 (pack, g_hash_table_lookup (room->origins, origins->pdata[i]));
    }
}

/* The counts of incidents follow from the incidents. */
static void
pack_state (TcBoardState *state, TcPack *pack)
{
  tc_pack_unsigned (pack, &state->link, TC_LINK_LOST);
  tc_pack_string (pack, &state->link_reason);
  tc_pack_int64 (pack, &state->deaf_since);
  tc_pack_int64 (pack, &state->shift_time);
  pack_gaps (state->gaps, pack);
  pack_room (&state->room, pack);
  tc_pack_int64 (pack, &state->strangers);
  tc_pack_string (pack, &state->dispatcher);
  tc_pack_string (pack, &state->off_network_problem);
  tc_pack_string (pack, &state->overload);
  tc_pack_string (pack, &state->journal_notice);
  tc_pack_unsigned (pack, &state->mea, MCPTT_MEA_CANCEL_PENDING);
  tc_pack_boolean (pack, &state->in_emergency);
  tc_pack_strings (pack, state->own_groups);
  tc_pack_strings (pack, state->own_off_network_groups);
  tc_pack_strings (pack, state->own_raising_groups);
  tc_pack_int64 (pack, &state->own_pressed);
  tc_pack_string (pack, &state->own_failure);
  tc_pack_unsigned (pack, &state->own_received, MCPTT_FLAG_UNREADABLE);
  tc_pack_unsigned (pack, &state->own_outcome, MCPTT_OUTCOME_FAILED);
  tc_pack_string (pack, &state->own_reason);
}

static void
pack_board (TcBoard *self, TcPack *pack)
{
  tc_pack_int64 (pack, &self->last_seq);
  tc_pack_int64 (pack, &self->last_event_time);
  tc_pack_int64 (pack, &self->first_listened);
  tc_pack_boolean (pack, &self->running);
  tc_pack_unsigned (pack, &self->rules, TC_RULES_CURRENT);
  pack_state (&self->state, pack);
  pack_incidents (self, pack);
  pack_groups (self, pack);
  pack_keys (&self->just_ended, pack);
  pack_keys (&self->closed_presses, pack);
  pack_activity (self, pack);
}

GBytes *
tc_board_save (TcBoard *self)
{
  TcPack pack = tc_pack_begin_writing ();

  pack_board (self, &pack);
  return tc_pack_end_writing (&pack);
}

TcBoard *
tc_board_restore (const TcAccount *account, GBytes *saved)
{
  g_autoptr (TcBoard) self = tc_board_new (account);
  TcPack pack = tc_pack_begin_reading (saved);

  pack_board (self, &pack);
  return tc_pack_end_reading (&pack) ? g_steal_pointer (&self) : NULL;
}
