/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/archive.h"

#include <glib/gi18n.h>

#include "desk/board.h"
#include "mcptt/uri.h"

struct _TcArchive
{
  const TcConfig *config;
  TcBoard *board;
  GListStore *records;
  GHashTable *by_id;
  GHashTable *open; /* the set of records that have not ended */
  gboolean has_raw; /* of the event being applied */
};

/* The activity list's words, and some for what is too small for that list. NULL if none. */
static char *
describe (TcArchive *self, const TcChange *change)
{
  const TcEvent *event = change->event;
  g_autoptr (TcActivity) activity = tc_activity_new (change, &self->config->account);
  g_autofree char *position = NULL;

  if (event->position.fix == MCPTT_FIX_KNOWN)
    position = mcptt_position_describe (&event->position);

  if (activity != NULL)
    return g_strjoin (" · ", tc_activity_get_text (activity), position, NULL);
  if (event->kind == TC_EVENT_POSITION)
    return position != NULL ? g_strdup_printf (_ ("New position: %s"), position)
                            : g_strdup (_ ("A location report came without a position"));
  if (event->kind == TC_EVENT_ALERT)
    return g_strjoin (" · ",
                      event->via == TC_VIA_OFF_NETWORK ? _ ("The alert was also heard off-network")
                                                       : _ ("The alert also came from the server"),
                      position, NULL);
  if (event->kind == TC_EVENT_REQUEST_FINISHED)
    return g_strdup (_ ("The server confirmed the request"));

  return NULL;
}

static TcRecord *
open_record (TcArchive *self, TcIncident *incident)
{
  TcRecord *record = tc_record_new (incident);

  g_hash_table_insert (self->by_id, (gpointer) &record->state->id, record);
  g_hash_table_add (self->open, record);
  return record;
}

/* The record that the change is about, or NULL. */
static TcRecord *
find_subject (TcArchive *self, const TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = change->incident;
  TcRecord *record;

  if (incident == NULL && event->kind == TC_EVENT_GROUP_STATE)
    incident = tc_board_find_active (self->board, event->group, event->by);
  else if (incident == NULL && event->command == MCPTT_COMMAND_LOCATE && event->incident == 0)
    incident = tc_board_find_active (self->board, event->group, event->user);

  /* A note or a receipt may come after its incident has left the board. */
  if (incident == NULL)
    return event->kind != TC_EVENT_ALERT_ENDED ? tc_archive_find (self, event->incident) : NULL;

  record = tc_archive_find (self, tc_incident_get_state (incident)->id);
  return record != NULL ? record : open_record (self, incident);
}

/* Whether the desk could hear, and the end of a group's emergency, bear on more than one. */
static gboolean
is_background (const TcEvent *event)
{
  return event->kind == TC_EVENT_STARTED || event->kind == TC_EVENT_STOPPED
         || event->kind == TC_EVENT_LINK
         || (event->kind == TC_EVENT_GROUP_STATE && event->emergency == MCPTT_FLAG_FALSE);
}

static void
add_background (TcArchive *self, TcEntry *entry)
{
  const TcEvent *event = entry->event;
  g_autofree char *group = event->kind == TC_EVENT_GROUP_STATE && event->group != NULL
                               ? mcptt_uri_key (event->group)
                               : NULL;
  GHashTableIter iter;
  gpointer item;

  g_hash_table_iter_init (&iter, self->open);
  while (g_hash_table_iter_next (&iter, &item, NULL))
    {
      TcRecord *record = item;

      if (group != NULL && g_strcmp0 (group, record->group_key) != 0)
        continue;

      if (group != NULL && record->state->stage == TC_INCIDENT_GROUP_EMERGENCY)
        {
          const char *name =
              tc_account_get_user_name (&self->config->account, event->by, event->group);

          record->ended_time = event->time;
          record->ended_by = g_strdup (name != NULL ? name : event->by);
          g_hash_table_iter_remove (&iter);
        }

      tc_record_add (record, entry);
    }
}

static void
on_changed (TcBoard *board, const TcChange *change, TcArchive *self)
{
  g_autoptr (TcEntry) entry = NULL;
  TcRecord *record = NULL;
  char *text;

  if (change->kind == TC_CHANGE_NONE)
    return;

  if (!is_background (change->event))
    {
      record = find_subject (self, change);
      if (record == NULL)
        return;
    }

  text = describe (self, change);
  if (text == NULL && record == NULL)
    return;

  entry = tc_entry_new (change->event,
                        text != NULL ? text : g_strdup (tc_event_kind_names[change->event->kind]),
                        self->has_raw);
  if (record == NULL)
    {
      add_background (self, entry);
      return;
    }

  tc_record_add (record, entry);
  if (record->timeline->len == 1)
    g_list_store_insert (self->records, 0, record);
  if (record->ended_time != 0)
    g_hash_table_remove (self->open, record);
}

static void
apply (const TcEvent *event, gboolean has_raw, gpointer data)
{
  TcArchive *self = data;

  self->has_raw = has_raw;
  if (event->seq > tc_board_get_last_seq (self->board))
    tc_board_apply (self->board, event);
}

void
tc_archive_apply (TcArchive *self, const TcEvent *event)
{
  apply (event, event->raw != NULL, self);
}

TcArchive *
tc_archive_load (const TcConfig *config, TcWork *work, GError **error)
{
  g_autofree char *path = tc_config_get_journal_path (config);
  g_autoptr (TcReader) reader = tc_reader_open (path, error);
  g_autoptr (TcArchive) self = g_new0 (TcArchive, 1);

  self->config = config;
  self->board = tc_board_new (&config->account);
  self->records = g_list_store_new (TC_TYPE_RECORD);
  self->by_id = g_hash_table_new_full (g_int64_hash, g_int64_equal, NULL, g_object_unref);
  self->open = g_hash_table_new (NULL, NULL);
  g_signal_connect (self->board, "changed", G_CALLBACK (on_changed), self);

  if (reader == NULL || !tc_reader_replay (reader, apply, self, work, error))
    return NULL;

  return g_steal_pointer (&self);
}

void
tc_archive_free (TcArchive *self)
{
  g_hash_table_unref (self->open);
  g_hash_table_unref (self->by_id);
  g_object_unref (self->records);
  g_object_unref (self->board);
  g_free (self);
}

const TcConfig *
tc_archive_get_config (TcArchive *self)
{
  return self->config;
}

GListModel *
tc_archive_get_records (TcArchive *self)
{
  return G_LIST_MODEL (self->records);
}

TcRecord *
tc_archive_find (TcArchive *self, gint64 id)
{
  return g_hash_table_lookup (self->by_id, &id);
}
