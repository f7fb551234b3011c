/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/fault-log.h"

#include "base/text.h"
#include "desk/forward/cursor.h"

#define FILE_NAME "open-faults"
/* A fault of the last run has this long to show itself again. */
#define GRACE_MS 6000

/* A key is the name of a fault, then a space and the target's if there is one. */
struct _TcFaultLog
{
  TcBoard *board;
  TcJournal *journal;
  TcFaults *faults;
  GHashTable *causes;    /* key → what the journal says now */
  GHashTable *inherited; /* the keys that the last run left open; NULL until they are read */
  gint64 recovery_seq;   /* of the record that the journal can be written again */
  char *path;
  TcWorker *worker;
  guint timer;
};

typedef struct
{
  TcFaultLog *log;
  char *path;
  char *text;
} Reading;

static void
append_key (gpointer key, gpointer value, gpointer text)
{
  g_string_append_printf (text, "%s\n", (const char *) key);
}

static void
save (TcFaultLog *self)
{
  g_autoptr (GString) text = g_string_new (NULL);

  if (self->inherited == NULL)
    return;

  g_hash_table_foreach (self->causes, append_key, text);
  g_hash_table_foreach (self->inherited, append_key, text);
  tc_private_file_write_text (self->worker, self->path, text->str, NULL, NULL);
}

static void
record (TcFaultLog *self, const char *key, const char *cause)
{
  g_auto (GStrv) words = g_strsplit (key, " ", 2);

  tc_journal_append (
      self->journal,
      &(TcEvent){ .kind = TC_EVENT_FAULT, .fault = words[0], .target = words[1], .text = cause });
}

/* Returns whether it is news. */
static gboolean
set (TcFaultLog *self, const char *key, const char *cause)
{
  if (g_strcmp0 (g_hash_table_lookup (self->causes, key), cause) == 0)
    return FALSE;

  if (cause != NULL)
    g_hash_table_insert (self->causes, g_strdup (key), g_strdup (cause));
  else
    g_hash_table_remove (self->causes, key);
  if (self->inherited != NULL)
    g_hash_table_remove (self->inherited, key);

  record (self, key, cause);
  save (self);
  return TRUE;
}

/* On a slow disk, the record of the fault's end would bring the fault back, and so on for ever. */
static void
follow_journal (TcFaultLog *self)
{
  const char *cause = tc_faults_get_cause (self->faults, TC_FAULT_JOURNAL);

  if (tc_journal_get_last_seq (self->journal) != self->recovery_seq
      && set (self, tc_fault_names[TC_FAULT_JOURNAL], cause) && cause == NULL)
    self->recovery_seq = tc_journal_get_last_seq (self->journal);
}

static void
follow_faults (TcFaultLog *self)
{
  follow_journal (self);
  for (TcFault fault = 0; fault < TC_N_FAULTS; fault++)
    {
      const char *cause = tc_faults_get_cause (self->faults, fault);
      /* One outage of a database gives a new cause with each attempt. */
      gboolean is_told = fault == TC_FAULT_ROOM && cause != NULL
                         && g_hash_table_contains (self->causes, tc_fault_names[fault]);

      if (fault != TC_FAULT_JOURNAL && fault != TC_FAULT_FORWARD && !is_told)
        set (self, tc_fault_names[fault], cause);
    }
}

void
tc_fault_log_set_target (TcFaultLog *self, const char *target, const char *cause)
{
  g_autofree char *key = g_strjoin (" ", tc_fault_names[TC_FAULT_FORWARD], target, NULL);

  set (self, key, cause);
}

static void
record_end (gpointer key, gpointer value, gpointer self)
{
  record (self, key, NULL);
}

static gboolean
on_grace_over (gpointer data)
{
  TcFaultLog *self = data;

  if (tc_board_get_state (self->board)->link == TC_LINK_CONNECTING)
    return G_SOURCE_CONTINUE;

  g_hash_table_foreach (self->inherited, record_end, self);
  g_hash_table_remove_all (self->inherited);
  save (self);
  self->timer = 0;
  return G_SOURCE_REMOVE;
}

static gboolean
read_file (gpointer data, GError **error)
{
  Reading *reading = data;

  reading->text = tc_file_read_text (reading->path, error);
  return reading->text != NULL;
}

static void
inherit (TcFaultLog *self, const char *text)
{
  g_auto (GStrv) keys = tc_text_printable_lines (text);

  self->inherited = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; keys[i] != NULL; i++)
    if (*keys[i] != '\0' && !g_hash_table_contains (self->causes, keys[i]))
      g_hash_table_add (self->inherited, g_strdup (keys[i]));

  if (g_hash_table_size (self->inherited) > 0)
    self->timer = g_timeout_add (GRACE_MS, on_grace_over, self);
  if (g_hash_table_size (self->causes) > 0)
    save (self);
}

static void
on_file_read (gpointer data, const GError *error)
{
  g_autofree Reading *reading = data;

  if (!g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    inherit (reading->log, reading->text != NULL ? reading->text : "");

  g_free (reading->path);
  g_free (reading->text);
}

TcFaultLog *
tc_fault_log_new (const TcConfig *config, TcBoard *board, TcJournal *journal, TcFaults *faults)
{
  TcFaultLog *self = g_new (TcFaultLog, 1);
  Reading *reading = g_new (Reading, 1);

  *self = (TcFaultLog){ .board = board,
                        .journal = journal,
                        .faults = faults,
                        .causes = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free),
                        .path = tc_forward_build_path (config, FILE_NAME),
                        .worker = tc_worker_new () };
  *reading = (Reading){ self, g_strdup (self->path) };
  tc_worker_run (self->worker, read_file, on_file_read, reading);

  g_signal_connect_swapped (faults, "changed", G_CALLBACK (follow_faults), self);
  g_signal_connect_swapped (board, "changed", G_CALLBACK (follow_journal), self);
  follow_faults (self);
  return self;
}

void
tc_fault_log_free (TcFaultLog *self)
{
  g_signal_handlers_disconnect_by_data (self->faults, self);
  g_signal_handlers_disconnect_by_data (self->board, self);
  g_clear_handle_id (&self->timer, g_source_remove);
  tc_worker_free (self->worker);
  g_clear_pointer (&self->inherited, g_hash_table_unref);
  g_hash_table_unref (self->causes);
  g_free (self->path);
  g_free (self);
}
