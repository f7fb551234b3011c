/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/archive.h"

#include <glib/gi18n.h>

#include "base/database.h"
#include "base/time-text.h"
#include "desk/board/checkpoint.h"
#include "mcptt/uri.h"

#define FILE_NAME "history.sqlite"
/* So many changed records are held in memory at most, beside those on the board. */
#define BATCH 2000

struct _TcArchive
{
  const TcConfig *config;
  guint names; /* a digest of those in the documents */
  TcIndex *index;
  TcJournalReader *reader;
  TcBoard *board;
  GHashTable *unwritten; /* seq → TcEvent */

  /* These have changed since the last commit. */
  GTree *changed;         /* ID → TcRecord */
  gboolean board_changed; /* every incident on it may have */
  GError *failure;
};

static char *
describe_address (const TcAddress *address)
{
  g_autofree char *street = tc_address_describe (address);
  const char *words = street != NULL ? street : address->locality;

  return words != NULL ? g_strdup_printf (_ ("On the map: %s"), words) : NULL;
}

/* The activity list's words, and some for what is too small for that list. NULL if none. */
static char *
describe (const TcChange *change)
{
  const TcEvent *event = change->event;
  g_autofree char *position = NULL;

  if (event->kind == TC_EVENT_STREET)
    return describe_address (&tc_incident_get_state (change->incident)->address);
  if (event->position.fix == MCPTT_FIX_KNOWN)
    position = mcptt_position_describe (&event->position);

  if (change->text != NULL)
    return g_strjoin (" · ", change->text, position, NULL);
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

/* The record, which the next commit will write; NULL if there is none. @incident is the board's own
 * if it has one, and otherwise NULL. */
static TcRecord *
edit (TcArchive *self, gint64 id, TcIncident *incident)
{
  TcRecord *record = g_tree_lookup (self->changed, &id);

  if (record != NULL || self->failure != NULL)
    return record;

  record = tc_index_find (self->index, id, &self->failure);
  if (record == NULL && incident != NULL)
    record = tc_record_new (incident);
  else if (incident != NULL)
    tc_record_set_incident (record, incident);

  if (record != NULL)
    g_tree_insert (self->changed, (gpointer) &record->state->id, record);
  return record;
}

/* The record that the change is about, or NULL. */
static TcRecord *
find_subject (TcArchive *self, const TcChange *change)
{
  const TcEvent *event = change->event;
  TcIncident *incident = change->incident;

  if (incident == NULL && event->kind == TC_EVENT_GROUP_STATE)
    incident = tc_board_find_active (self->board, event->group, event->by);
  else if (incident == NULL && event->command == MCPTT_COMMAND_LOCATE && event->incident == 0
           && event->group != NULL)
    incident = tc_board_find_active (self->board, event->group, event->user);

  if (incident != NULL)
    return edit (self, tc_incident_get_state (incident)->id, incident);

  /* A note or a receipt may come after its incident has left the board. */
  return (event->kind != TC_EVENT_ALERT_ENDED || event->desk != NULL) && event->incident != 0
             ? edit (self, event->incident, tc_board_find_incident (self->board, event->incident))
             : NULL;
}

/* Whether the desk could hear, and the end of a group's state, bear on more than one. */
static gboolean
is_background (const TcEvent *event)
{
  return event->kind == TC_EVENT_STARTED || event->kind == TC_EVENT_STOPPED
         || event->kind == TC_EVENT_LINK || event->kind == TC_EVENT_ROOM
         || (event->kind == TC_EVENT_GROUP_STATE && event->emergency != MCPTT_FLAG_TRUE
             && event->imminent_peril != MCPTT_FLAG_TRUE);
}

/* The end of a group's state ends the incidents that are no more than a call. */
static void
follow_others (TcArchive *self, const TcChange *change)
{
  for (guint i = 0; change->others != NULL && i < change->others->len; i++)
    {
      TcIncident *incident = change->others->pdata[i];
      TcRecord *record = edit (self, tc_incident_get_state (incident)->id, incident);

      if (record != NULL)
        tc_record_follow (record, change->event);
    }
}

static const char *
get_party (const TcEvent *call)
{
  if (call->user != NULL)
    return call->user;

  return call->group != NULL ? call->group : "";
}

/* What is said after an end, while the incident is still being looked into, belongs to it. */
static void
add_to_ended (TcArchive *self, const TcEvent *event, const char *text)
{
  GListModel *incidents = tc_board_get_incidents (self->board);

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);
      const TcIncidentState *state = tc_incident_get_state (incident);

      if (state->stage != TC_INCIDENT_ACTIVE
          && mcptt_uri_equal (get_party (event), event->user != NULL ? state->user : state->group))
        tc_index_add_line (
            self->index, &(TcIndexLine){ .seq = event->seq, .incident = state->id, .text = text });
    }
}

static void
on_changed (TcBoard *board, const TcChange *change, TcArchive *self)
{
  const TcEvent *event = change->event;
  g_autofree char *text = NULL;
  g_autofree char *group_key = NULL;
  TcIndexLine line = { event->seq };
  TcRecord *record;

  /* Even what is no news can take a doubt off its incident. */
  if (change->kind == TC_CHANGE_NONE || change->is_same_fix)
    {
      if (change->incident != NULL)
        find_subject (self, change);
      return;
    }

  follow_others (self, change);
  line.text = text = describe (change);
  if (event->kind == TC_EVENT_SPEECH_REMOVED && event->file != NULL)
    {
      tc_index_add_removal (self->index, event->file, event->time);
      return;
    }

  if (event->kind == TC_EVENT_SPEECH || event->kind == TC_EVENT_CALL)
    {
      group_key = mcptt_uri_key (get_party (event));
      line.group_key = group_key;
      add_to_ended (self, event, text);
    }
  else if (is_background (event))
    {
      self->board_changed |= event->kind != TC_EVENT_GROUP_STATE;
      if (event->kind == TC_EVENT_GROUP_STATE && event->group != NULL)
        group_key = mcptt_uri_key (event->group);
      line.group_key = group_key;
    }
  else if ((record = find_subject (self, change)) != NULL)
    {
      if (change->incident == NULL && record->state->id == event->incident)
        tc_incident_take_note (record->incident, event);

      line.incident = record->state->id;
      if (text == NULL && change->kind != TC_CHANGE_ECHO && event->kind != TC_EVENT_NUMBERED)
        line.text = tc_event_kind_names[event->kind];
      line.has_fix = tc_record_follow (record, event);
    }
  else
    return;

  if (line.text != NULL)
    tc_index_add_line (self->index, &line);
}

static char *
describe_source (TcArchive *self, TcBoard *board)
{
  g_autofree char *source = tc_checkpoint_describe_source (
      self->config->account.mcptt_id, self->reader, tc_board_get_last_seq (board));

  return source != NULL ? g_strdup_printf ("%s %u", source, self->names) : NULL;
}

static gboolean
collect (gpointer id, gpointer record, gpointer records)
{
  g_ptr_array_add (records, record);
  return FALSE;
}

static void
commit (TcArchive *self)
{
  GListModel *incidents = tc_board_get_incidents (self->board);
  g_autoptr (GPtrArray) records = g_ptr_array_new ();
  g_autoptr (GBytes) board = tc_board_save (self->board);
  g_autofree char *source = describe_source (self, self->board);

  for (guint i = 0; self->board_changed && i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);

      edit (self, tc_incident_get_state (incident)->id, incident);
    }

  g_tree_foreach (self->changed, collect, records);
  if (self->failure == NULL)
    tc_index_commit (self->index, records, board, source, &self->failure);

  g_tree_remove_all (self->changed);
  self->board_changed = FALSE;
}

static void
apply (const TcEvent *event, gboolean has_raw, gpointer data)
{
  TcArchive *self = data;

  if (self->failure != NULL)
    return;

  tc_board_apply (self->board, event);

  /* A commit saves the board as well, so a large one makes them rarer. */
  if ((guint) g_tree_nnodes (self->changed)
      >= BATCH + g_list_model_get_n_items (tc_board_get_incidents (self->board)))
    commit (self);
}

static gboolean
open_reader (TcArchive *self, GError **error)
{
  g_autofree char *path = tc_config_get_journal_path (self->config);

  g_clear_pointer (&self->reader, tc_journal_reader_close);
  self->reader = tc_journal_reader_open (path, error);
  return self->reader != NULL;
}

gboolean
tc_archive_catch_up (TcArchive *self, const GPtrArray *unwritten, TcJobProgress *progress,
                     GError **error)
{
  gint64 before = tc_archive_get_last_seq (self);

  /* Afresh each time: the file may have been missing, or have been replaced. */
  if (!open_reader (self, error)
      || !tc_journal_reader_replay (self->reader, before, apply, self, progress, error))
    return FALSE;

  for (guint i = 0; unwritten != NULL && i < unwritten->len; i++)
    {
      TcEvent *event = unwritten->pdata[i];

      if (event->seq > tc_archive_get_last_seq (self))
        {
          g_hash_table_insert (self->unwritten, &event->seq, tc_event_ref (event));
          apply (event, event->raw != NULL, self);
        }
    }

  if (tc_archive_get_last_seq (self) != before)
    commit (self);
  if (self->failure != NULL)
    g_propagate_error (error, g_error_copy (self->failure));

  return self->failure == NULL;
}

static int
compare_ids (gconstpointer a, gconstpointer b, gpointer data)
{
  return (*(const gint64 *) a > *(const gint64 *) b) - (*(const gint64 *) a < *(const gint64 *) b);
}

static char *
get_kept_path (const TcConfig *config)
{
  return g_build_filename (config->data_dir, FILE_NAME, NULL);
}

void
tc_archive_delete_kept (const TcConfig *config)
{
  g_autofree char *path = get_kept_path (config);

  tc_database_delete (path);
}

/* The stored board is used only if it was made from this journal, and with today's names. */
static void
resume (TcArchive *self, const char *path)
{
  g_autofree char *stored_source = NULL;
  g_autofree char *source = NULL;
  g_autoptr (TcIndex) index = tc_index_open (path, NULL);
  g_autoptr (GBytes) saved = index != NULL ? tc_index_get_board (index, &stored_source) : NULL;
  g_autoptr (TcBoard) board = tc_board_restore (&self->config->account, saved);

  source = board != NULL ? describe_source (self, board) : NULL;
  if (source != NULL && g_strcmp0 (source, stored_source) == 0)
    {
      self->index = g_steal_pointer (&index);
      self->board = g_steal_pointer (&board);
    }
}

TcArchive *
tc_archive_open (const TcConfig *config, TcArchiveKind kind, GError **error)
{
  g_autofree char *path = kind == TC_ARCHIVE_KEPT ? get_kept_path (config) : NULL;
  g_autoptr (TcArchive) self = g_new0 (TcArchive, 1);

  self->config = config;
  self->names = tc_account_hash_names (&config->account);
  self->unwritten =
      g_hash_table_new_full (g_int64_hash, g_int64_equal, NULL, (GDestroyNotify) tc_event_unref);
  self->changed = g_tree_new_full (compare_ids, NULL, NULL, g_object_unref);
  if (!open_reader (self, error))
    return NULL;

  if (path != NULL)
    resume (self, path);
  if (self->index == NULL)
    {
      if (path != NULL)
        tc_database_delete (path);
      self->index = tc_index_open (path, error);
      self->board = tc_board_new (&config->account);
    }

  g_signal_connect (self->board, "changed", G_CALLBACK (on_changed), self);
  return self->index != NULL ? g_steal_pointer (&self) : NULL;
}

void
tc_archive_free (TcArchive *self)
{
  g_tree_unref (self->changed);
  g_hash_table_unref (self->unwritten);
  g_clear_object (&self->board);
  g_clear_pointer (&self->reader, tc_journal_reader_close);
  g_clear_pointer (&self->index, tc_index_close);
  g_clear_error (&self->failure);
  g_free (self);
}

TcBoard *
tc_archive_get_board (TcArchive *self)
{
  return self->board;
}

TcIndex *
tc_archive_get_index (TcArchive *self)
{
  return self->index;
}

gint64
tc_archive_get_last_seq (TcArchive *self)
{
  return tc_board_get_last_seq (self->board);
}

typedef struct
{
  TcArchive *archive;
  TcRecord *record;
} Completion;

static gboolean
add_entry (const TcIndexLine *line, gpointer data, GError **error)
{
  const Completion *completion = data;
  TcEvent *unwritten = g_hash_table_lookup (completion->archive->unwritten, &line->seq);
  gboolean has_raw = unwritten != NULL && unwritten->raw != NULL;
  g_autoptr (TcEvent) event =
      unwritten != NULL
          ? tc_event_ref (unwritten)
          : tc_journal_reader_get_event (completion->archive->reader, line->seq, &has_raw, error);
  gint64 removed = event != NULL && event->file != NULL
                       ? tc_index_find_removal (completion->archive->index, event->file)
                       : 0;
  g_autofree char *clock = removed != 0 ? tc_time_to_clock (removed) : NULL;
  g_autofree char *text =
      removed != 0 ? g_strdup_printf (_ ("%s. The recording was removed for its age at %s"),
                                      line->text, clock)
                   : g_strdup (line->text);

  if (event == NULL)
    return FALSE;

  tc_record_add_entry (completion->record, event, text, has_raw, line->has_fix)->has_recording =
      event->file != NULL && removed == 0;
  return TRUE;
}

gboolean
tc_archive_complete (TcArchive *self, TcRecord *record, GError **error)
{
  return tc_index_each_line (self->index, record, add_entry, &(Completion){ self, record }, error);
}

GBytes *
tc_archive_get_raw (TcArchive *self, TcEntry *entry, GError **error)
{
  return entry->event->raw != NULL
             ? g_bytes_ref (entry->event->raw)
             : tc_journal_reader_get_raw (self->reader, entry->event->seq, error);
}
